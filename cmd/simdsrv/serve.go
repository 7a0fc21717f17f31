package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/engine/files"
	"github.com/simdsrv/simdsrv/engine/resident"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
	"github.com/simdsrv/simdsrv/server"
)

const (
	httpReadTimeout = 10 * time.Second
	httpIdleTimeout = 5 * time.Minute
)

// serve runs the server until ctx ends. Its SQL port stays closed while it reads the data folder, which says
// whether there is a password. Whatever else can be refused is, before anything slow starts.
func serve(ctx context.Context, o options, log *slog.Logger, stdout io.Writer) (err error) {
	config, err := serverConfig(o, log)
	if err != nil {
		return err
	}
	metricsAddress := off
	if o.metricsListen != off {
		metricsListener, err := listen("--metrics-listen", o.metricsListen)
		if err != nil {
			return err
		}
		metricsAddress = metricsListener.Addr().String()
		defer serveHTTP(metricsListener, config.Metrics.Handler(o.pprof), log)()
	}

	if o.dataDir != "" {
		log.Info("starting", "metrics", metricsAddress, "version", version())
	}
	closeData, err := openData(ctx, config.Engine, o.dataDir, log)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	defer func() { err = errors.Join(err, closeData()) }()
	first, err := o.firstStart.due(config.Engine, o.dataDir, log)
	if err != nil {
		return err
	}
	listener, err := listenForSQL(o, config, first)
	if err != nil {
		return err
	}
	defer listener.Close() //nolint:errcheck // Serve has closed it, unless the start failed.
	if o.dataDir == "" {
		log.Warn("tables are in memory only and are gone when the server stops: --data-dir keeps them")
	}
	if err := first.run(ctx, config.Engine, o.dataDir, log); err != nil {
		return unlessStopped(ctx, err)
	}
	srv, err := server.New(config)
	if err != nil {
		return err
	}
	if o.demo {
		if err := unlessStopped(ctx, loadDemo(ctx, config.Engine, log)); err != nil {
			return err
		}
	}
	if ctx.Err() == nil {
		config.Metrics.SetReady(true)
		context.AfterFunc(ctx, func() { config.Metrics.SetReady(false) })
		log.Info("ready", "listen", listener.Addr().String(), "metrics", metricsAddress,
			"tier", o.isa.String(), "threads", o.threads, "memory_limit_mib", o.memoryLimit>>20, "version", version())
		if o.demo {
			printDemoInvitation(stdout, listener.Addr())
		}
		srv.Serve(ctx, listener)
	}
	log.Info("stopped")
	return nil
}

// unlessStopped drops the error of a start that a signal has cut short.
func unlessStopped(ctx context.Context, err error) error {
	select {
	case <-ctx.Done():
		return nil
	default:
		return err
	}
}

func serverConfig(o options, log *slog.Logger) (server.Config, error) {
	config, err := accessConfig(o)
	if err != nil {
		return config, err
	}
	set, err := kernels.New(o.isa)
	if err != nil {
		return config, err
	}
	var root *files.Root
	if o.fileRoot != "" {
		if root, err = files.OpenRoot(o.fileRoot); err != nil {
			return config, fmt.Errorf("--file-root: %w", err)
		}
	}
	config.Logger = log
	config.Metrics = metrics.New(metrics.Build{Version: version(), Tier: o.isa.String()})
	config.Engine = engine.New(engine.Config{
		Kernels: set, Threads: o.threads, MemoryLimit: o.memoryLimit, Metrics: config.Metrics, Logger: log, Version: version(),
		Dialect: o.dialect, SlowQueryTime: o.slowQueryTime, MaxConnections: o.maxConnections, Files: root,
		MemoryGuard: resident.NewGuard(o.memoryLimit),
	})
	return config, nil
}

// serveHTTP serves in the background, until stop is called.
func serveHTTP(listener net.Listener, handler http.Handler, log *slog.Logger) (stop func()) {
	srv := &http.Server{
		Handler:     handler,
		ReadTimeout: httpReadTimeout,
		IdleTimeout: httpIdleTimeout,
		ErrorLog:    slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := srv.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("the metrics listener failed", "error", err)
		}
	}()
	return func() {
		_ = srv.Close() // the process is about to end
		<-done
	}
}
