// Package target builds, starts and drives the server under test, from outside: over TCP and HTTP.
// It knows nothing of DuckDB.
package target

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/simdsrv/simdsrv/bench/answer"
	"github.com/simdsrv/simdsrv/bench/workload"
)

// Client is one connection to the server.
type Client struct{ conn *pgconn.PgConn }

// Connect logs in at host:port, with some settings for the session.
func Connect(ctx context.Context, addr, database string, settings map[string]string) (*Client, error) {
	config, err := pgconn.ParseConfig(fmt.Sprintf("postgres://postgres@%s/%s?sslmode=disable", addr, database))
	if err != nil {
		return nil, err
	}
	config.RuntimeParams = settings
	conn, err := pgconn.ConnectConfig(ctx, config)
	return &Client{conn}, err
}

// Close ends the session.
func (c *Client) Close() error { return c.conn.Close(context.Background()) }

// Run sends a statement and receives all of its rows.
func (c *Client) Run(ctx context.Context, sql string) error { return c.conn.Exec(ctx, sql).Close() }

// Answer returns a query's rows as text, without the padding of char(n), which DuckDB does not have.
func (c *Client) Answer(ctx context.Context, sql string) ([]answer.Row, error) {
	results, err := c.conn.Exec(ctx, sql).ReadAll()
	if err != nil {
		return nil, err
	}
	var rows []answer.Row
	for _, result := range results {
		for _, values := range result.Rows {
			row := make(answer.Row, len(values))
			for i, value := range values {
				switch {
				case value == nil:
					row[i] = answer.Null
				case result.FieldDescriptions[i].DataTypeOID == pgtype.BPCharOID:
					row[i] = strings.TrimRight(string(value), " ")
				default:
					row[i] = string(value)
				}
			}
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// Load creates a workload's tables, which must not exist, and fills each from the file that csv names.
func (c *Client) Load(ctx context.Context, w workload.Workload, csv func(table string) string) error {
	if err := c.Run(ctx, w.Schema); err != nil {
		return fmt.Errorf("creating the tables: %w", err)
	}
	for _, table := range w.Tables() {
		file, err := os.Open(csv(table))
		if err != nil {
			return err
		}
		_, err = c.conn.CopyFrom(ctx, file, "COPY "+table+" FROM STDIN (FORMAT csv)")
		if err := errors.Join(err, file.Close()); err != nil {
			return fmt.Errorf("loading %s: %w", table, err)
		}
	}
	return nil
}
