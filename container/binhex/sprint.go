package binhex

import (
	"bytes"
	"io"
	"sync"

	"github.com/forkconv/forkconv/internal/crc16"
	"github.com/forkconv/forkconv/internal/parallel"
)

const (
	// legRoom is what a leg's text may expand to.
	legRoom = 1 << 20
	// leadLines is the fewest lines that hold whole groups of four characters at any width.
	leadLines = 4
	// maxLegWidth keeps those lines a small part of a leg.
	maxLegWidth = 256
)

// A pace says how the text is dealt out to workers.
type pace struct {
	// decode and scan are how much a worker takes at a time. To wake one takes
	// a fair part of what less would.
	decode, scan int64
	// runUp is how much text must have been regular before the same is expected of the rest.
	runUp int64
}

// legs is a variable so that tests can use short texts.
var legs = pace{decode: legRoom / 2, scan: 2 << 20, runUp: 128 << 10}

var legBuffers = sync.Pool{New: func() any { return new([legRoom]byte) }}

// Sprint implements [parallel.Sprinter]. Regular lines lie at known offsets, so
// each worker can guess the position at which its own start. A leg counts only
// if the one before it ended at just that position, so a wrong guess costs time
// and nothing else.
func (r *forkReader) Sprint(w io.Writer) (written int64, err error) {
	pool := parallel.Of(r.b.r)
	if r.err != nil || r.d.regular < legs.runUp || r.d.width > maxLegWidth || !pool.HasFree() {
		return 0, nil
	}
	first := r.d.save()
	lead := int64(leadLines * first.stride)
	span := legs.decode / lead * lead
	// The text of a leg gives about three quarters as many bytes, or more.
	n := min(r.b.limit-first.off, (r.size-r.done)/3*4) / span
	if n < 2 {
		return 0, nil
	}
	pool.Relay(int(n), func(i int, await func() bool) bool {
		buf := legBuffers.Get().(*[legRoom]byte)
		defer legBuffers.Put(buf)
		d := r.b.resume(first)
		defer d.w.close()
		start := first.off + int64(i)*span
		d.w.end = min(d.w.end, start+span+word)
		if i > 0 {
			// The lines just before settle the odd characters and the state of the runs.
			d.off, d.packed = start-lead, nil
			d.readRegular(buf[:], start)
		}
		guess := d.position
		out := buf[:d.readRegular(buf[:], start+span)]
		if !await() || i > 0 && !r.d.meets(&guess) || int64(len(out)) > r.size-r.done {
			return false
		}
		r.d.position = *d.save()
		r.done, r.sum = r.done+int64(len(out)), crc16.XMODEM(r.sum, out)
		written += int64(len(out))
		_, err = w.Write(out)
		return err == nil && d.off == start+span
	})
	r.d.regular = 0
	return written, err
}

// meets reports whether the same regular lines give the same bytes from both positions.
func (p *position) meets(q *position) bool {
	return p.off == q.off && len(p.packed)+len(q.packed) == 0 && p.runs == q.runs &&
		bytes.Equal(p.carry[:p.carried], q.carry[:q.carried])
}

// sprint moves over text that has no colon, if a worker is free to help.
func (s *scanner) sprint() {
	pool, start := parallel.Of(s.r), s.off
	n := (s.end - start) / legs.scan
	if n < 2 || !pool.HasFree() {
		return
	}
	pool.Relay(int(n), func(i int, await func() bool) bool {
		end := start + int64(i+1)*legs.scan
		leg := scanner{window: openWindow(s.r, end), off: end - legs.scan}
		defer leg.close()
		found := leg.nextColon(nil)
		if !await() {
			return false
		}
		// It stays before the colon, or before a read error, for the caller to meet.
		s.off = leg.off - int64(points(found))
		return s.off == end
	})
}
