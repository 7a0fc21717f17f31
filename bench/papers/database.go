package main

import (
	"context"
	"log/slog"

	"github.com/simdsrv/simdsrv/engine"
	"github.com/simdsrv/simdsrv/kernels"
	"github.com/simdsrv/simdsrv/metrics"
)

// database is an engine of one thread in this process, for experiments on whole queries.
type database struct {
	lab    *lab
	engine *engine.Engine
	// err is the first error. Statements after it do nothing.
	err error
}

// database returns an engine on one tier, in which the given statements have run.
func (l *lab) database(k *kernels.Set, setup string) *database {
	d := &database{lab: l, engine: engine.New(engine.Config{
		Kernels: k, Threads: 1, MemoryLimit: 2 << 30, Metrics: metrics.New(metrics.Build{}), Logger: slog.Default(), Version: "papers",
	})}
	d.exec(setup)
	return d
}

func (d *database) exec(sql string) {
	if d.err == nil {
		d.err = d.engine.Exec(context.Background(), sql)
	}
}

// rate is the lab's rate for statements. They run in a session of their own, so they may start with SET.
func (d *database) rate(rows int, sql string) float64 {
	return d.lab.rate(rows, func() { d.exec(sql) })
}
