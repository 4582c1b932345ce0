package render

import (
	"sync"

	"github.com/forkconv/forkconv/alias"
	"github.com/forkconv/forkconv/internal/render/font"
	"github.com/forkconv/forkconv/internal/render/icon"
	"github.com/forkconv/forkconv/internal/render/pict"
	"github.com/forkconv/forkconv/internal/render/rendering"
	"github.com/forkconv/forkconv/internal/render/sound"
	"github.com/forkconv/forkconv/internal/render/structure"
	"github.com/forkconv/forkconv/internal/render/text"
	"github.com/forkconv/forkconv/macfile"
	"github.com/forkconv/forkconv/rsrc"
)

// resourceTable wins over a file's own templates.
var resourceTable = sync.OnceValue(func() map[rsrc.Type]rendering.Func {
	return byType(map[string]rendering.Func{
		"ICON": icon.Family,
		"ICN#": icon.Family, "icl4": icon.Family, "icl8": icon.Family,
		"ics#": icon.Family, "ics4": icon.Family, "ics8": icon.Family,
		"icm#": icon.Family, "icm4": icon.Family, "icm8": icon.Family,
		"ich#": icon.Family, "ich4": icon.Family, "ich8": icon.Family,
		"kcs#": icon.Family, "kcs4": icon.Family, "kcs8": icon.Family,
		"SICN": icon.SmallList,
		"cicn": icon.Color,
		"icns": icon.Suite,
		"CURS": icon.Cursor,
		"crsr": icon.ColorCursor,
		"PAT ": icon.Pattern,
		"PAT#": icon.PatternList,
		"ppat": icon.PixelPattern,
		"clut": icon.ColorTable,
		"pltt": icon.Palette,
		"PICT": pict.Resource,

		"snd ": sound.Macintosh,

		"TEXT": text.Resource,
		"STR ": text.String,
		"STR#": text.StringList,

		"FONT": withCatalog((*font.Catalog).Bitmap),
		"NFNT": withCatalog((*font.Catalog).Bitmap),
		"sfnt": withCatalog((*font.Catalog).Outline),

		"vers": structure.Version,
		"MENU": structure.Menu,
		"DLOG": structure.Dialog,
		"ALRT": structure.Alert,
		"DITL": structure.Items,
		"WIND": structure.Window,
		"BNDL": structure.Bundle,
		"FREF": structure.FileReference,
		"SIZE": structure.Size,
		"cfrg": structure.Fragments,
		"alis": aliasRecord,

		"$8001": icon.IIgsIcon,    // rIcon
		"$8006": text.String,      // rPString
		"$800B": text.IIgsText,    // rTextForLETextBox2
		"$8015": text.CString,     // rAlertString
		"$8016": text.IIgsText,    // rText
		"$801D": text.CString,     // rCString
		"$8020": text.CString,     // rErrorString
		"$8024": sound.IIgs,       // rSoundSample
		"$8027": icon.IIgsCursor,  // rCursor
		"$8029": text.IIgsVersion, // rVersion
		"$802A": text.IIgsText,    // rComment
	})
})

func byType(rows map[string]rendering.Func) map[rsrc.Type]rendering.Func {
	table := make(map[rsrc.Type]rendering.Func, len(rows))
	for name, f := range rows {
		table[rsrc.MustType(name)] = f
	}
	return table
}

// withCatalog gives a font renderer the families that its file reads only once.
func withCatalog(f func(*font.Catalog, *rendering.Input) ([]rendering.Output, error)) rendering.Func {
	return func(in *rendering.Input) ([]rendering.Output, error) { return f(in.Fork.(*fork).fonts(), in) }
}

// HeadSize is how much of a data fork [HasDataRenderer] can use. With less, it
// only misses a picture that has no file type.
const HeadSize = pict.HeadSize

// dataRenderer is the table for data forks, which go by their signature or their file's type.
func dataRenderer(finder macfile.FinderInfo, head []byte) rendering.Func {
	switch fileType := finder.Type().String(); {
	case len(head) == 0:
		return nil
	case alias.IsBookmark(head):
		return bookmark
	case fileType == "icns", icon.IsSuite(head):
		return icon.Suite
	case fileType == "PICT", finder.Type() == 0 && pict.IsFile(head):
		return pict.File
	case fileType == "PNTG":
		return pict.MacPaint
	case fileType == "TEXT", fileType == "ttro":
		return text.Document
	}
	return nil
}
