package server

import (
	"errors"
	"os"
	"time"
)

// watchDelay is how long a statement runs before its connection is watched. Shorter ones pay only for a timer.
const watchDelay = 20 * time.Millisecond

// watch notices a client that goes away while its statement runs. While it is on, only it may use the reader.
type watch struct {
	on    bool
	timer *time.Timer
	done  chan struct{}
}

func (c *conn) startWatch() {
	w := &c.watch
	w.on = true
	if w.timer != nil {
		w.timer.Reset(watchDelay)
		return
	}
	w.done = make(chan struct{})
	w.timer = time.AfterFunc(watchDelay, func() {
		if err := c.in.AwaitFailure(); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			c.end(err)
		}
		w.done <- struct{}{}
	})
}

func (c *conn) stopWatch() {
	w := &c.watch
	if w.on && !w.timer.Stop() {
		c.interruptRead()
		<-w.done
		c.resumeReads()
	}
	w.on = false
}
