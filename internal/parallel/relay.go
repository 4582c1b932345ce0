package parallel

import (
	"io"
	"sync"
)

// maxRunners bounds a relay, since the part that runs in turn limits what more could gain.
const maxRunners = 4

// HasFree reports whether a slot is free just now. A nil pool has none.
func (p *Pool) HasFree() bool { return p != nil && len(p.slots) < cap(p.slots) }

// A Leg is one step of a relay. It does what it can alone and then calls
// await, which waits for the legs before it and reports whether they all
// returned true. If not, the leg must have no effect.
type Leg func(i int, await func() bool) bool

// Relay runs legs 0 to n-1 until one returns false. Unlike a pipeline, it keeps
// each leg's bytes on one core from start to end. The caller works too, and
// gets any panic.
func (p *Pool) Relay(n int, leg Leg) {
	r := &relay{pool: p, n: n, leg: leg, runners: 1}
	r.passed.L = &r.mu
	r.work()
	r.helpers.Wait()
	if r.repanic != nil {
		r.repanic()
	}
}

type relay struct {
	pool    *Pool
	n       int
	leg     Leg
	helpers sync.WaitGroup

	mu        sync.Mutex
	passed    sync.Cond
	runners   int
	next, due int
	stopped   bool
	repanic   func()
}

func (r *relay) work() {
	for i, ok := r.take(); ok; i, ok = r.take() {
		r.run(i)
	}
}

func (r *relay) take() (int, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stopped || r.next >= r.n {
		return 0, false
	}
	if r.next++; r.next < r.n && r.runners < maxRunners && r.pool.TryAcquire() {
		r.runners++
		r.helpers.Go(func() {
			defer r.pool.Release()
			r.work()
		})
	}
	return r.next - 1, true
}

func (r *relay) run(i int) {
	goOn := false
	defer func() {
		cause := recover()
		r.await(i)
		r.mu.Lock()
		defer r.mu.Unlock()
		if cause != nil {
			r.repanic = func() { panic(cause) }
		}
		r.due, r.stopped = i+1, r.stopped || !goOn
		r.passed.Broadcast()
	}()
	goOn = r.leg(i, func() bool { return r.await(i) })
}

func (r *relay) await(i int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.due < i && !r.stopped {
		r.passed.Wait()
	}
	return !r.stopped
}

// A Source lends a pool to the decoder that reads it, which keeps the pool out
// of the public packages' signatures.
type Source struct {
	io.ReaderAt
	Pool *Pool
}

// Of returns the pool that r lends, or nil.
func Of(r io.ReaderAt) *Pool {
	s, _ := r.(Source)
	return s.Pool
}

// A Sprinter is a stream that several workers can decode, at least in stretches.
type Sprinter interface {
	// Sprint writes to w as many of the next bytes as it can decode that way,
	// which may be none and is never more than were declared. Read gives the rest,
	// and reports any damage. The only error is w's, which ends the stream's use.
	Sprint(w io.Writer) (int64, error)
}
