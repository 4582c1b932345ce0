package structure

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/forkconv/forkconv/internal/render/rendering"
	"github.com/forkconv/forkconv/macfile"
)

// A template may produce this much JSON, so that no list can explode.
const (
	baseBudget    = 64 << 10
	budgetPerByte = 512
	maxBudget     = 64 << 20
)

// Render reads a resource with the template. It is a [rendering.Func].
func (t *Template) Render(in *rendering.Input) ([]rendering.Output, error) {
	if t.err != nil {
		return nil, t.err
	}
	s := newScratch()
	w := t.walk(in, &s.compact, false)
	if !w.exact && t.ambiguous {
		var out bytes.Buffer
		if other := t.walk(in, &out, true); other.exact {
			w, s.compact = other, out
		}
	}
	outputs, err := s.finish()
	return outputs, cmp.Or(err, w.err)
}

// A walker reads one resource and writes compact JSON, well-formed even after an error.
type walker struct {
	in       *rendering.Input
	pos, end int
	little   bool
	// resorcerer makes the size of Pnnn include the length byte.
	resorcerer bool
	bitWord    uint64
	bitsLeft   int

	out     *bytes.Buffer
	encoder *json.Encoder
	depth   int
	budget  int // less the output so far
	// short is set when the data ended between two fields.
	short bool
	exact bool
	err   error
}

// state is what one field tells a later one in the same block.
type state struct {
	count   int64
	key     int64
	keyOpen bool
}

func (t *Template) walk(in *rendering.Input, out *bytes.Buffer, resorcerer bool) *walker {
	w := &walker{in: in, end: len(in.Data), resorcerer: resorcerer, out: out, encoder: newEncoder(out)}
	w.budget = int(min(baseBudget+budgetPerByte*int64(len(in.Data)), maxBudget))
	w.out.WriteByte('{')
	w.block(t.fields)
	w.exact = w.err == nil && !w.short && w.pos == w.end
	if w.pos < w.end {
		w.member(t.extraKey)
		w.string(hex.EncodeToString(in.Data[w.pos:]))
	}
	w.out.WriteString("}\n")
	return w
}

// spend charges for a step, and for its indentation.
func (w *walker) spend() bool {
	if w.budget -= 1 + 2*len(indent)*w.depth; w.budget < w.out.Len() && w.err == nil {
		w.err = fmt.Errorf("%w: the file's template makes too much of these %d bytes", macfile.ErrLimit, len(w.in.Data))
	}
	return w.err == nil
}

func (w *walker) block(fields []field) {
	var s state
	for i := 0; i < len(fields) && w.spend(); i++ {
		f := &fields[i]
		if w.pos == w.end && w.bitsLeft == 0 && f.needsBytes() {
			// Later versions of a record add fields, and templates describe the latest.
			w.short = true
			return
		}
		w.field(f, &s)
	}
}

func (f *field) needsBytes() bool {
	return f.size > 0 && f.kind != align && f.kind != byteOrder || f.kind == cString
}

func (w *walker) field(f *field, s *state) {
	if f.kind != bits {
		w.bitsLeft = 0
	}
	switch f.kind {
	case unknown:
		w.err = fmt.Errorf("%w: field type %q in the file's template", macfile.ErrUnsupported, f.code)
	case fill:
		w.pos = min(w.pos+f.size, w.end)
	case align:
		w.pos = min((w.pos+f.size-1)/f.size*f.size, w.end)
	case byteOrder:
		w.little = f.size == 1
	case count:
		s.count = int64(w.unsigned(f))
	case zeroCount:
		s.count = int64((w.unsigned(f) + 1) & (1<<(8*f.size) - 1))
	case fixedCount:
		s.count = f.values[0]
	case countedList, openList, zeroEndedList:
		w.list(f, s.count)
	case section:
		if s.keyOpen && (f.values == nil || slices.Contains(f.values, s.key)) {
			s.keyOpen = false
			w.member(f.key)
			w.object(f.body)
		}
	case skip, sized:
		w.bounded(f)
	default:
		w.value(f, s)
	}
}

func (w *walker) object(fields []field) {
	w.out.WriteByte('{')
	w.depth++
	w.block(fields)
	w.depth--
	w.out.WriteByte('}')
}

func (w *walker) list(f *field, count int64) {
	w.member(f.key)
	w.out.WriteByte('[')
	for i := int64(0); w.spend() && w.hasItem(f, i, count); i++ {
		start := w.pos
		w.comma()
		w.object(f.body)
		if w.pos == start && f.kind != countedList {
			break
		}
	}
	w.out.WriteByte(']')
}

func (w *walker) hasItem(f *field, i, count int64) bool {
	more := w.pos < w.end || w.bitsLeft > 0
	switch {
	case f.kind == countedList && i < count && !more:
		w.err = fmt.Errorf("%w: the list %q has %d of its %d items", macfile.ErrTruncated, f.key, i, count)
	case f.kind == countedList:
		return i < count
	case f.kind == zeroEndedList && w.pos < w.end && w.in.Data[w.pos] == 0:
		w.pos++
		return false
	}
	return more
}

// bounded reads a length, and the fields that lie within it.
func (w *walker) bounded(f *field) {
	n := int64(w.unsigned(f))
	if f.kind == skip {
		n = max(0, n-int64(f.size))
	}
	start, outer := w.pos, w.end
	if w.take(f, n); w.err != nil {
		return
	}
	w.pos, w.end = start, w.pos
	w.block(f.body)
	w.pos, w.end = w.end, outer
}

func (w *walker) comma() {
	if last := w.out.Bytes()[w.out.Len()-1]; last != '{' && last != '[' {
		w.out.WriteByte(',')
	}
}

func (w *walker) member(key string) {
	w.comma()
	w.string(key)
	w.out.WriteByte(':')
}

func (w *walker) string(s string) {
	_ = w.encoder.Encode(s) // a string and a buffer cannot fail
}
