package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/simdsrv/simdsrv/formats/dataset"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
	"github.com/simdsrv/simdsrv/sql/types"
)

const connectTimeout = 30 * time.Second

// server is a connection with an open transaction.
type server struct{ conn *pgconn.PgConn }

func connect(ctx context.Context, url, password string) (*server, error) {
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	config.Password, config.ConnectTimeout = cmp.Or(config.Password, password), cmp.Or(config.ConnectTimeout, connectTimeout)
	config.RuntimeParams["client_encoding"], config.RuntimeParams["sql_dialect"] = "UTF8", "postgres"
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "simdsrv load")
	conn, err := pgconn.ConnectConfig(ctx, config)
	if _, answered := errors.AsType[*pgconn.PgError](err); answered {
		return nil, fromServer(err)
	} else if err != nil {
		return nil, fmt.Errorf("%w\n  Start simdsrv first, or give --url", err)
	}
	s := &server{conn}
	if err := s.exec(ctx, "BEGIN"); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// close rolls back what was not committed.
func (s *server) close() { _ = s.conn.Close(context.Background()) }

func (s *server) exec(ctx context.Context, sql string) error {
	return fromServer(s.conn.Exec(ctx, sql).Close())
}

// columns returns those of a table, if it exists.
func (s *server) columns(ctx context.Context, table string) (columns []dataset.Column, exists bool, err error) {
	found := s.conn.ExecParams(ctx, "SELECT to_regclass($1)", [][]byte{[]byte(table)}, nil, nil, nil).Read()
	if found.Err != nil || found.Rows[0][0] == nil {
		return nil, false, fromServer(found.Err)
	}
	described, err := s.conn.Prepare(ctx, "", "SELECT * FROM "+table, nil)
	if err != nil {
		return nil, false, fromServer(err)
	}
	for _, f := range described.Fields {
		t, known := types.FromOID(f.DataTypeOID)
		if t.Mod = f.TypeModifier; !known {
			t = types.Of(types.Text)
		}
		columns = append(columns, dataset.Column{Name: f.Name, Type: t})
	}
	return columns, true, nil
}

func (s *server) copy(ctx context.Context, sql string, data io.Reader) (int64, error) {
	r := &lentReader{data: data}
	tag, err := s.conn.CopyFrom(ctx, r, sql)
	return tag.RowsAffected(), cmp.Or(r.takeBack(), fromServer(err))
}

// lentReader keeps its error, which the driver would pass on only as text.
type lentReader struct {
	mu   sync.Mutex
	data io.Reader
	err  error
}

func (r *lentReader) Read(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.data == nil {
		return 0, io.ErrClosedPipe
	}
	n, err := r.data.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

func (r *lentReader) takeBack() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.data = nil
	return r.err
}

func fromServer(err error) error {
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return &sqlerr.Error{Code: sqlerr.Code(e.Code), Message: e.Message, Detail: e.Detail, Hint: e.Hint, Where: e.Where}
	}
	return err
}
