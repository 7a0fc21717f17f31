package main

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/storage/disk"
)

// openData reads the data folder, if there is one, and starts the maintenance of the tables.
// Once all sessions have ended, the caller calls the result.
func openData(ctx context.Context, e *engine.Engine, path string, log *slog.Logger) (closeData func() error, err error) {
	if path != "" {
		if err := readFolder(ctx, e, path, log); err != nil {
			return nil, fmt.Errorf("--data-dir: %w", err)
		}
	}
	ctx, stop := context.WithCancel(ctx)
	var maintenance sync.WaitGroup
	maintenance.Go(func() { e.Maintain(ctx) })
	return func() error {
		stop()
		maintenance.Wait()
		return e.Close()
	}, nil
}

func readFolder(ctx context.Context, e *engine.Engine, path string, log *slog.Logger) error {
	start := time.Now()
	dir, err := disk.OS(path)
	if err != nil {
		return err
	}
	if err := e.Open(ctx, dir); err != nil {
		return err
	}
	log.Info("opened the data folder", "path", path, "elapsed", time.Since(start).Round(time.Millisecond))
	return nil
}
