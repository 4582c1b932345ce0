package structure

import (
	"encoding/hex"
	"fmt"

	"github.com/forkconv/forkconv/internal/render/rendering"
)

type fragmentList struct {
	Version   uint16     `json:"version"`
	Fragments []fragment `json:"fragments"`
}

type fragment struct {
	Name           string `json:"name"`
	Architecture   string `json:"architecture"`
	UpdateLevel    uint8  `json:"update_level"`
	CurrentVersion string `json:"current_version"`
	OldestVersion  string `json:"oldest_definition_version"`
	StackSize      uint32 `json:"stack_size"`
	LibraryFolder  int16  `json:"library_folder_id"`
	Usage          string `json:"usage"`
	Location       string `json:"location"`
	// A fragment is either a range of bytes or a resource.
	Offset       *uint32 `json:"offset,omitempty"`
	Length       *uint32 `json:"length,omitempty"`
	ResourceType string  `json:"resource_type,omitempty"`
	ResourceID   *int32  `json:"resource_id,omitempty"`
	Extensions   string  `json:"extensions,omitempty"`
}

const inResource = 2

var (
	usages = []string{
		0: "import library", 1: "application", 2: "drop-in", 3: "stub library", 4: "weak stub library",
	}
	locations = []string{
		0: "memory", 1: "data fork", inResource: "resource", 3: "byte stream", 4: "named fragment",
	}
)

// Fragments renders 'cfrg'.
func Fragments(in *rendering.Input) ([]rendering.Output, error) {
	const beforeVersion, beforeCount = 10, 18
	return render(in, "code fragment list", func(r *reader) fragmentList {
		r.Skip(beforeVersion)
		list := fragmentList{r.U16(), []fragment{}}
		r.Skip(beforeCount)
		for range r.U16() {
			f := r.fragment()
			if !r.checkpoint() {
				break
			}
			list.Fragments = append(list.Fragments, f)
		}
		return list
	})
}

func (r *reader) fragment() fragment {
	start := r.Pos()
	f := fragment{Architecture: r.Code().String()}
	r.Skip(3)
	f.UpdateLevel = r.U8()
	f.CurrentVersion, f.OldestVersion = fmt.Sprintf("$%08X", r.U32()), fmt.Sprintf("$%08X", r.U32())
	f.StackSize, f.LibraryFolder, f.Usage = r.U32(), r.I16(), nameOf(usages, r.U8())
	location := r.U8()
	if f.Location = nameOf(locations, location); location == inResource {
		f.ResourceType, f.ResourceID = r.Code().String(), new(r.I32())
	} else {
		f.Offset, f.Length = new(r.U32()), new(r.U32())
	}
	r.Skip(6)
	extensions, end := r.U16(), start+int(r.U16())
	f.Name = r.string()
	rest := r.Bytes(max(0, min(end-r.Pos(), r.Len())))
	if padding := -(r.Pos() - len(rest) - start) & 3; extensions > 0 && padding < len(rest) {
		f.Extensions = hex.EncodeToString(rest[padding:])
	}
	return f
}
