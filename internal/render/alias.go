package render

import (
	"cmp"

	"github.com/forkconv/forkconv/alias"
	"github.com/forkconv/forkconv/internal/render/rendering"
	"github.com/forkconv/forkconv/internal/render/structure"
)

func aliasRecord(in *rendering.Input) ([]rendering.Output, error) {
	return targetJSON(alias.ParseRecord(in.Data, in.Encoding))
}

func bookmark(in *rendering.Input) ([]rendering.Output, error) {
	return targetJSON(alias.ParseBookmark(in.Data))
}

// targetJSON shows as much of a target as could be read.
func targetJSON(target *alias.Target, damage error) ([]rendering.Output, error) {
	if target == nil {
		return nil, damage
	}
	outputs, err := structure.JSON(target)
	return outputs, cmp.Or(damage, err)
}
