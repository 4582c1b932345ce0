// Package raster allocates pictures within a size limit and encodes them as
// PNG (ISO/IEC 15948).
package raster

import (
	"fmt"
	"image"
	"image/color"
	"sync"

	"github.com/forkconv/forkconv/internal/render/rendering"
	"github.com/forkconv/forkconv/macfile"
)

// Check refuses a picture that has no pixels, or more than maxPixels.
func Check(width, height int, maxPixels int64) error {
	if width <= 0 || height <= 0 {
		return fmt.Errorf("%w: a picture of %d by %d pixels", macfile.ErrCorrupt, width, height)
	}
	if int64(width) > maxPixels/int64(height) {
		return fmt.Errorf("%w: a picture of %d by %d pixels, where %d pixels are allowed",
			macfile.ErrLimit, width, height, maxPixels)
	}
	return nil
}

// spare holds the pictures that [Outputs] is done with, for their memory.
var spare = sync.Pool{New: func() any { return new(image.NRGBA) }}

// NewNRGBA returns a transparent picture, if [Check] allows it.
func NewNRGBA(bounds image.Rectangle, maxPixels int64) (*image.NRGBA, error) {
	if err := Check(bounds.Dx(), bounds.Dy(), maxPixels); err != nil {
		return nil, err
	}
	m, stride := spare.Get().(*image.NRGBA), 4*bounds.Dx()
	if size := stride * bounds.Dy(); size > cap(m.Pix) {
		m.Pix = make([]byte, size)
	} else {
		m.Pix = m.Pix[:size]
		clear(m.Pix)
	}
	m.Stride, m.Rect = stride, bounds
	return m, nil
}

// NewPaletted returns a picture in the palette's first colour, if [Check] allows it.
func NewPaletted(bounds image.Rectangle, palette color.Palette, maxPixels int64) (*image.Paletted, error) {
	if err := Check(bounds.Dx(), bounds.Dy(), maxPixels); err != nil {
		return nil, err
	}
	return image.NewPaletted(bounds, palette), nil
}

// Outputs encodes pictures as ".png", ".2.png" and so on. It takes them over:
// their memory goes to later pictures.
func Outputs(pictures ...image.Image) ([]rendering.Output, error) {
	outputs := make([]rendering.Output, 0, len(pictures))
	for i, picture := range pictures {
		data, err := encodePNG(picture)
		if err != nil {
			return outputs, err
		}
		if m, ok := picture.(*image.NRGBA); ok && cap(m.Pix) <= maxPooled {
			spare.Put(m)
		}
		outputs = append(outputs, rendering.Output{Suffix: rendering.Suffix(i, ".png"), Data: data})
	}
	return outputs, nil
}
