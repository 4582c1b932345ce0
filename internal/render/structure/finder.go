package structure

import (
	"fmt"

	"github.com/forkconv/forkconv/internal/render/rendering"
)

type version struct {
	Number     string `json:"version"`
	Stage      string `json:"stage"`
	Prerelease uint8  `json:"prerelease"`
	Region     int16  `json:"region"`
	Short      string `json:"short"`
	Long       string `json:"long"`
}

var stages = []string{0x20: "development", 0x40: "alpha", 0x60: "beta", 0x80: "final"}

// Version renders 'vers'.
func Version(in *rendering.Input) ([]rendering.Output, error) {
	return render(in, "version", func(r *reader) version {
		major, minor := r.U8(), r.U8()
		number := fmt.Sprintf("%x.%x.%x", major, minor>>4, minor&15) // binary-coded decimal
		return version{number, nameOf(stages, r.U8()), r.U8(), r.I16(), r.lastString(), r.lastString()}
	})
}

type bundle struct {
	Signature   string       `json:"signature"`
	SignatureID int16        `json:"signature_id"`
	Types       []bundleType `json:"types"`
}

type bundleType struct {
	Type string    `json:"type"`
	IDs  []mapping `json:"ids"`
}

type mapping struct {
	Local    int16 `json:"local_id"`
	Resource int16 `json:"resource_id"`
}

// Bundle renders 'BNDL'.
func Bundle(in *rendering.Input) ([]rendering.Output, error) {
	return render(in, "bundle", func(r *reader) bundle {
		b := bundle{r.Code().String(), r.I16(), []bundleType{}}
		for range int(r.I16()) + 1 {
			t, count := bundleType{r.Code().String(), []mapping{}}, int(r.I16())+1
			if !r.checkpoint() {
				break
			}
			for range count {
				m := mapping{r.I16(), r.I16()}
				if !r.checkpoint() {
					break
				}
				t.IDs = append(t.IDs, m)
			}
			b.Types = append(b.Types, t)
		}
		return b
	})
}

type fileReference struct {
	Type string `json:"type"`
	Icon int16  `json:"icon_local_id"`
	Name string `json:"name,omitempty"`
}

// FileReference renders 'FREF'.
func FileReference(in *rendering.Input) ([]rendering.Output, error) {
	return render(in, "file reference", func(r *reader) fileReference {
		f := fileReference{Type: r.Code().String(), Icon: r.I16()}
		// The Finder never read the name, so it is often absent or junk.
		if r.Len() > 0 {
			if n := int(r.U8()); n <= r.Len() {
				f.Name = r.decode(r.Bytes(n))
			}
		}
		return f
	})
}

type partition struct {
	Flags     []string `json:"flags"`
	Preferred uint32   `json:"preferred_size"`
	Minimum   *uint32  `json:"minimum_size,omitempty"`
}

// sizeFlags has Rez's names for the flags, from the top bit down.
var sizeFlags = [16]string{
	"saveScreen", "acceptSuspendResumeEvents", "disableOptionSwitch", "canBackground",
	"doesActivateOnFGSwitch", "onlyBackground", "getFrontClicks", "acceptAppDiedEvents",
	"is32BitCompatible", "isHighLevelEventAware", "localAndRemoteHLEvents", "isStationeryAware",
	"useTextEditServices", "isDisplayManagerAware", "reserved1", "reserved0",
}

// Size renders 'SIZE'.
func Size(in *rendering.Input) ([]rendering.Output, error) {
	return render(in, "memory size", func(r *reader) partition {
		flags := r.U16()
		p := partition{Flags: []string{}, Preferred: r.U32()}
		if r.Len() >= 4 {
			p.Minimum = new(r.U32())
		}
		for i, name := range sizeFlags {
			if flags&(0x8000>>i) != 0 {
				p.Flags = append(p.Flags, name)
			}
		}
		return p
	})
}
