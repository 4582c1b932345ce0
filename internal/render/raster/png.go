package raster

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"image"
	"image/draw"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"
)

const signature = "\x89PNG\r\n\x1a\n"

type colorType byte

const (
	truecolor      colorType = 2
	indexed        colorType = 3
	truecolorAlpha colorType = 6
)

const (
	filterNone = 0
	filterUp   = 2
)

const (
	// Up to the size of an 8-bit icon, building Huffman tables costs more than
	// all the rest and does not save a disk block.
	maxStored = 32 * 33
	level     = 2
	// An encoder or a picture of more bytes than this is not kept for reuse.
	maxPooled = 8 << 20
)

// An encoder holds the buffers that image/png would allocate for each picture.
// That package also neither finds palettes nor lets us choose the compressor.
type encoder struct {
	palette palette
	indexes []byte
	rows    []byte
	out     bytes.Buffer
	zlib    *zlib.Writer
}

var encoders = sync.Pool{New: func() any { return new(encoder) }}

// encodePNG encodes m with 8 bits a channel, not interlaced, and with a palette
// where it has 256 colours or fewer. The same pixels give the same bytes.
func encodePNG(m image.Image) ([]byte, error) {
	size := m.Bounds().Size()
	if err := Check(size.X, size.Y, math.MaxInt32/8); err != nil {
		return nil, err
	}
	e := encoders.Get().(*encoder)
	e.out.Reset()
	e.out.WriteString(signature)
	e.prepare(m)
	if err := e.writePixels(); err != nil {
		return nil, err
	}
	e.endChunk(e.startChunk("IEND"))
	data := bytes.Clone(e.out.Bytes())
	if cap(e.rows)+cap(e.indexes) <= maxPooled {
		encoders.Put(e)
	}
	return data, nil
}

// prepare chooses the form, writes the chunks that describe it and fills e.rows.
func (e *encoder) prepare(m image.Image) {
	size := m.Bounds().Size()
	e.palette.reset()
	e.indexes = slices.Grow(e.indexes[:0], size.X*size.Y)
	if p, ok := m.(*image.Paletted); ok {
		e.indexes = e.palette.fromPaletted(e.indexes, p)
	} else {
		direct := ToNRGBA(m)
		if e.indexes, ok = e.palette.fromNRGBA(e.indexes, direct); !ok {
			e.prepareDirect(direct)
			return
		}
	}
	e.writeHeader(size, e.palette.depth(), indexed)
	e.writePalette()
	e.packIndexes(size, e.palette.depth())
}

// ToNRGBA returns m itself if it is of that type, or else its pixels in it.
func ToNRGBA(m image.Image) *image.NRGBA {
	if n, ok := m.(*image.NRGBA); ok {
		return n
	}
	n := image.NewNRGBA(m.Bounds())
	var dst draw.Image = n
	if o, ok := m.(interface{ Opaque() bool }); ok && o.Opaque() {
		// Without alpha the layouts agree, and draw is much faster on RGBA.
		dst = &image.RGBA{Pix: n.Pix, Stride: n.Stride, Rect: n.Rect}
	}
	draw.Draw(dst, n.Rect, m, n.Rect.Min, draw.Src)
	return n
}

func (e *encoder) prepareDirect(m *image.NRGBA) {
	size, kind, channels := m.Rect.Size(), truecolorAlpha, 4
	if m.Opaque() {
		kind, channels = truecolor, 3
	}
	e.writeHeader(size, 8, kind)
	e.rows = slices.Grow(e.rows[:0], size.Y*(1+size.X*channels))
	above := make([]byte, 4*size.X)
	for y := range size.Y {
		row := m.Pix[y*m.Stride:][:4*size.X]
		e.rows = append(e.rows, filterUp)
		for i := 0; i < len(row); i += 4 {
			p, q := row[i:i+4], above[i:i+4]
			e.rows = append(e.rows, p[0]-q[0], p[1]-q[1], p[2]-q[2])
			if kind == truecolorAlpha {
				e.rows = append(e.rows, p[3]-q[3])
			}
		}
		above = row
	}
}

func (e *encoder) packIndexes(size image.Point, depth int) {
	e.rows = slices.Grow(e.rows[:0], size.Y*(2+size.X*depth/8))
	for row := range slices.Chunk(e.indexes, size.X) {
		e.rows = append(e.rows, filterNone)
		if depth == 8 {
			e.rows = append(e.rows, row...)
			continue
		}
		packed, free := byte(0), 8
		for _, index := range row {
			free -= depth
			packed |= index << (free & 7)
			if free == 0 {
				e.rows = append(e.rows, packed)
				packed, free = 0, 8
			}
		}
		if free < 8 {
			e.rows = append(e.rows, packed)
		}
	}
}

func (e *encoder) writeHeader(size image.Point, depth int, kind colorType) {
	start := e.startChunk("IHDR")
	e.writeUint32(uint32(size.X))
	e.writeUint32(uint32(size.Y))
	e.out.Write([]byte{byte(depth), byte(kind), 0, 0, 0})
	e.endChunk(start)
}

func (e *encoder) writePalette() {
	start, translucent := e.startChunk("PLTE"), 0
	for i, c := range e.palette.colors {
		e.out.Write([]byte{byte(c), byte(c >> 8), byte(c >> 16)})
		if c>>24 != 0xFF {
			translucent = i + 1
		}
	}
	e.endChunk(start)
	if translucent > 0 {
		start = e.startChunk("tRNS")
		for _, c := range e.palette.colors[:translucent] {
			e.out.WriteByte(byte(c >> 24))
		}
		e.endChunk(start)
	}
}

func (e *encoder) writePixels() (err error) {
	defer e.endChunk(e.startChunk("IDAT"))
	if n := len(e.rows); n <= maxStored {
		// A zlib header, then one final stored block.
		e.out.Write([]byte{0x78, 0x01, 1, byte(n), byte(n >> 8), ^byte(n), ^byte(n >> 8)})
		e.out.Write(e.rows)
		e.writeUint32(adler32.Checksum(e.rows))
		return nil
	}
	if e.zlib != nil {
		e.zlib.Reset(&e.out)
	} else if e.zlib, err = zlib.NewWriterLevel(&e.out, level); err != nil {
		return err
	}
	if _, err := e.zlib.Write(e.rows); err != nil {
		return err
	}
	return e.zlib.Close()
}

// startChunk leaves room for a length, and returns its offset for endChunk.
func (e *encoder) startChunk(name string) int {
	start := e.out.Len()
	e.writeUint32(0)
	e.out.WriteString(name)
	return start
}

func (e *encoder) endChunk(start int) {
	chunk := e.out.Bytes()[start:]
	binary.BigEndian.PutUint32(chunk, uint32(len(chunk)-8))
	e.writeUint32(crc32.ChecksumIEEE(chunk[4:]))
}

func (e *encoder) writeUint32(v uint32) {
	e.out.Write(binary.BigEndian.AppendUint32(e.out.AvailableBuffer(), v))
}
