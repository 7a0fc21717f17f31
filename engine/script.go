package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/sql/script"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

// scriptClient gives COPY the data that follows it in a script.
type scriptClient struct {
	silentClient
	script *script.Reader
}

func (c scriptClient) CopyIn(context.Context, bool, int) (io.Reader, error) {
	return c.script.CopyData(), nil
}

// RunScript runs SQL as psql would, up to the first error, and discards the rows.
func (e *Engine) RunScript(ctx context.Context, user, database string, in io.Reader) error {
	client := scriptClient{script: script.NewReader(in)}
	for database != "" {
		s, err := e.Connect(ctx, map[string]string{"user": user, "database": database, "sql_dialect": settings.Postgres}, client)
		if err != nil {
			return err
		}
		database, err = s.runItems(client.script)
		if s.Close(); err != nil {
			return err
		}
	}
	return nil
}

// runItems runs a script to its end, or until it names a database to go on in.
func (s *Session) runItems(items *script.Reader) (database string, err error) {
	for database == "" {
		item, err := items.Next()
		switch {
		case errors.Is(err, io.EOF):
			return "", s.scriptEnded()
		case err != nil:
			return "", err
		case strings.HasPrefix(item.Text, `\`):
			database, err = backslashCommand(strings.Fields(item.Text))
		default:
			err = s.Query(item.Text)
		}
		if err != nil {
			return "", fmt.Errorf("line %d: %w", item.Line, err)
		}
	}
	return database, s.scriptEnded()
}

func (s *Session) scriptEnded() error {
	if s.Status() != Idle {
		return sqlerr.New(sqlerr.ActiveSQLTransaction, "a transaction was begun but not committed")
	}
	return nil
}

// backslashCommand takes those that pg_dump writes, and returns the database that \connect names.
func backslashCommand(words []string) (database string, err error) {
	switch command := words[0]; {
	case (command == `\connect` || command == `\c`) && len(words) == 2:
		if database = strings.Trim(words[1], `";`); database == "" {
			return "", errNoDatabase(database)
		}
		return database, nil
	case command == `\restrict` || command == `\unrestrict`: // they guard against commands that are refused anyway
		return "", nil
	case command == `\set` && len(words) == 3 && words[1] == "ON_ERROR_STOP":
		return "", nil
	default:
		return "", sqlerr.Unsupported("this use of psql's command %s", command)
	}
}
