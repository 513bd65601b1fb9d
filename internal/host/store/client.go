package store

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"go.opentelemetry.io/collector/extension/xextension/storage"
)

var (
	errCrashed = errors.New("the storage extension crashed, perhaps on a damaged file")
	errClosed  = errors.New("the storage is closed")
)

// client is a storage client that cannot crash its caller, or hold it up beyond its context.
// It connects when it is first used, and again after a failure to connect or a crash. It is safe for concurrent use.
type client struct {
	connect func(context.Context) (storage.Client, error)

	turn   chan struct{}  // a lock on the rest, which one can give up waiting for
	file   *file          // nil for other extensions than file_storage
	inner  storage.Client // nil while not connected
	closed bool
}

func (c *client) get(ctx context.Context, name string) ([]byte, error) {
	var value []byte
	if err := c.use(ctx, func() (err error) {
		value, err = c.inner.Get(ctx, name)
		return err
	}); err != nil {
		return nil, err
	}
	return value, nil
}

func (c *client) set(ctx context.Context, name string, value []byte) error {
	return c.use(ctx, func() error { return c.inner.Set(ctx, name, value) })
}

func (c *client) delete(ctx context.Context, name string) error {
	return c.use(ctx, func() error { return c.inner.Delete(ctx, name) })
}

func (c *client) close(ctx context.Context) error {
	return c.inTurn(ctx, func() error {
		c.closed = true
		return c.disconnect(ctx)
	})
}

// use runs an operation on c.inner.
func (c *client) use(ctx context.Context, operation func() error) error {
	return c.inTurn(ctx, func() error {
		if err := c.prepare(context.WithoutCancel(ctx)); err != nil {
			return fmt.Errorf("cannot open it: %w", err)
		}
		if c.file != nil {
			defer c.file.note()
		}
		return operation()
	})
}

func (c *client) prepare(ctx context.Context) error {
	if c.closed {
		return errClosed
	}
	if c.file != nil && (c.inner == nil || c.file.changed()) {
		if err := errors.Join(c.disconnect(ctx), c.file.check()); err != nil {
			return err
		}
	}
	if c.inner != nil {
		return nil
	}
	inner, err := c.connect(ctx)
	if err == nil {
		c.inner = inner
	}
	return err
}

func (c *client) disconnect(ctx context.Context) error {
	inner := c.inner
	if inner == nil {
		return nil
	}
	c.inner = nil
	return inner.Close(ctx)
}

// inTurn runs work on a goroutine of its own, as an extension may ignore its context.
func (c *client) inTurn(ctx context.Context, work func() error) error {
	select {
	case c.turn <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	done := make(chan error, 1)
	go func() {
		err := contain(work)
		if crashed := c.inner; crashed != nil && errors.Is(err, errCrashed) {
			c.inner = nil
			// Nobody waits for this, as the crash may have left one of the client's locks held.
			go func() { _ = contain(func() error { return crashed.Close(context.WithoutCancel(ctx)) }) }()
		}
		<-c.turn
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// contain turns a panic, or a fault in mapped memory, into an error.
func contain(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errCrashed, cause)
		}
	}()
	return work()
}
