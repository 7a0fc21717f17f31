package main

import (
	"context"
	_ "embed" // for the demo's SQL
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"time"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/sql/sqlerr"
)

var (
	//go:embed demo/tables.sql
	demoTables string
	//go:embed demo/query.sql
	demoQuery string
)

func loadDemo(ctx context.Context, e *engine.Engine, log *slog.Logger) error {
	start := time.Now()
	switch err := e.Exec(ctx, demoTables); {
	case err != nil && sqlerr.From(err).Code == sqlerr.DuplicateTable:
		log.Info("did not generate the demo tables", "reason", err)
		return nil
	case err != nil:
		return fmt.Errorf("generating the demo tables: %w", err)
	}
	log.Info("generated the demo tables", "elapsed", time.Since(start).Round(time.Millisecond))
	return nil
}

func printDemoInvitation(w io.Writer, listening net.Addr) {
	address := netip.MustParseAddrPort(listening.String())
	host := address.Addr().String()
	if address.Addr().IsUnspecified() {
		host = "127.0.0.1"
	}
	fmt.Fprintf(w, "\nThe tables sales, products, stores, customers and calendar are ready. Connect with\n\n"+
		"psql -h %s -p %d -U postgres\n\nand try\n\n\\timing\n%s\n", host, address.Port(), demoQuery)
}
