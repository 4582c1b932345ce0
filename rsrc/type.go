package rsrc

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/forkconv/forkconv/macfile"
)

// A Type is the kind of a resource: a four-character code on the Macintosh, a
// 16-bit number on the IIgs. Types of different formats are never equal.
type Type struct {
	code macfile.Code
	iigs bool
}

// MacType returns the Macintosh type with that code.
func MacType(code macfile.Code) Type { return Type{code: code} }

func iigsType(number uint16) Type { return Type{macfile.Code(number), true} }

// ParseType reads what [Type.String] or [Type.Label] writes. The spaces that
// pad a Macintosh type may be left out.
func ParseType(s string) (Type, error) {
	if code, err := macfile.ParseCode(s); err == nil {
		return MacType(code), nil
	}
	if digits, ok := strings.CutPrefix(s, "$"); ok {
		if number, err := strconv.ParseUint(digits, 16, 16); err == nil {
			return iigsType(uint16(number)), nil
		}
	}
	for _, known := range &iigsTypeNames {
		if strings.EqualFold(s, known.name) {
			return iigsType(known.number), nil
		}
	}
	return Type{}, fmt.Errorf("%q is not a resource type such as PICT, snd, $8006 or rPString", s)
}

// MustType is [ParseType] for constants: it panics on an error.
func MustType(s string) Type {
	t, err := ParseType(s)
	if err != nil {
		panic(err)
	}
	return t
}

// Code returns a Macintosh type's code, or a IIgs type's number.
func (t Type) Code() macfile.Code { return t.code }

// String returns the type as in "snd " or "$8014".
func (t Type) String() string {
	if t.iigs {
		return fmt.Sprintf("$%04X", uint32(t.code))
	}
	return t.code.String()
}

// Label returns Apple's name for a standard IIgs type, such as "rPString", and
// otherwise the same as [Type.String].
func (t Type) Label() string {
	if t.iigs {
		for _, known := range &iigsTypeNames {
			if t == iigsType(known.number) {
				return known.name
			}
		}
	}
	return t.String()
}

var iigsTypeNames = [...]struct {
	number uint16
	name   string
}{
	{0x8001, "rIcon"}, {0x8002, "rPicture"}, {0x8003, "rControlList"}, {0x8004, "rControlTemplate"},
	{0x8005, "rC1InputString"}, {0x8006, "rPString"}, {0x8007, "rStringList"}, {0x8008, "rMenuBar"},
	{0x8009, "rMenu"}, {0x800A, "rMenuItem"}, {0x800B, "rTextForLETextBox2"}, {0x800C, "rCtlDefProc"},
	{0x800D, "rCtlColorTbl"}, {0x800E, "rWindParam1"}, {0x800F, "rWindParam2"}, {0x8010, "rWindColor"},
	{0x8011, "rTextBlock"}, {0x8012, "rStyleBlock"}, {0x8013, "rToolStartup"}, {0x8014, "rResName"},
	{0x8015, "rAlertString"}, {0x8016, "rText"}, {0x8017, "rCodeResource"}, {0x8018, "rCDEVCode"},
	{0x8019, "rCDEVFlags"}, {0x801A, "rTwoRects"}, {0x801B, "rFileType"}, {0x801C, "rListRef"},
	{0x801D, "rCString"}, {0x801E, "rXCMD"}, {0x801F, "rXFCN"}, {0x8020, "rErrorString"},
	{0x8021, "rKTransTable"}, {0x8022, "rWString"}, {0x8023, "rC1OutputString"}, {0x8024, "rSoundSample"},
	{0x8025, "rTERuler"}, {0x8026, "rFSequence"}, {0x8027, "rCursor"}, {0x8028, "rItemStruct"},
	{0x8029, "rVersion"}, {0x802A, "rComment"}, {0x802B, "rBundle"}, {0x802C, "rFinderPath"},
	{0x802D, "rPaletteWindow"}, {0x802E, "rTaggedStrings"}, {0x802F, "rPatternList"}, {0xC001, "rRectList"},
	{0xC002, "rPrintRecord"}, {0xC003, "rFont"},
}
