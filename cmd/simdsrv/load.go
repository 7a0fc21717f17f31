package main

import (
	"context"
	"errors"
	"flag"
	"fmt"

	"github.com/simdsrv/simdsrv/cmd/simdsrv/load"
)

func runLoad(ctx context.Context, args []string, getenv func(string) string, term load.Terminal) int {
	o, err := load.Parse(args, getenv)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(term.Out, "simdsrv load sends CSV, TSV, JSON Lines, GeoJSON and Parquet files, plain, gzip or zstd, to a running server.\n"+
			"It creates a table or appends to it, and guesses whatever the flags do not say.\n\nUsage: simdsrv load [flags] FILE...\n\n")
		printFlags(term.Out, new(load.Options).Flags())
		return exitOK
	case err != nil:
		fmt.Fprintln(term.Err, "simdsrv load:", flagError(err))
		return exitUsage
	}
	if err := load.Run(ctx, o, term); err != nil {
		fmt.Fprintln(term.Err, "simdsrv load:", load.Explain(err))
		return exitFailure
	}
	return exitOK
}
