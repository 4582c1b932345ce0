package format

import (
	"bytes"
	"io"
)

// padding is what transfers add to a file: zeros, CP/M's end of file, a last line end.
const padding = "\x00\x1a\r\n"

// Scan passes r's bytes from off up to size to visit until it returns false,
// and reports whether it came to the end.
func Scan(r io.ReaderAt, off, size int64, visit func([]byte) bool) bool {
	buf := make([]byte, max(0, min(size-off, 32<<10)))
	for off < size {
		n, err := r.ReadAt(buf[:min(int64(len(buf)), size-off)], off)
		if !visit(buf[:n]) {
			return false
		}
		if off += int64(n); err != nil || n == 0 {
			break
		}
	}
	return off >= size
}

// IsPadding reports whether r holds only padding from off up to size.
func IsPadding(r io.ReaderAt, off, size int64) bool {
	return Scan(r, off, size, func(b []byte) bool { return len(bytes.TrimLeft(b, padding)) == 0 })
}
