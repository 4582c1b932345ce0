package sound

import (
	"fmt"
	"math"
	"slices"

	"github.com/forkconv/forkconv/internal/render/rendering"
	"github.com/forkconv/forkconv/macfile"
)

const (
	synthRate = 22254
	// ticksPerSecond is the unit of a command's duration.
	ticksPerSecond = 2000
	// maxTuneSeconds bounds what a few bytes of commands can ask for.
	maxTuneSeconds = 120
)

var squareWave = []byte{0xC0, 0x40}

// A voice stands in for the square-wave and wave-table synthesizers.
type voice struct {
	wave        []byte // one cycle
	amplitude   int    // to 255
	phase, step uint32 // a cycle is 1<<32; a step of zero is silence
	ticks       int
	samples     []byte
}

// synthesize plays the commands of a sound that has no samples, such as Simple Beep.
func synthesize(commands []command, data []byte) ([]rendering.Output, error) {
	v := voice{wave: squareWave, amplitude: 255}
	var err error
	for i := 0; i < len(commands) && err == nil; i++ {
		err = v.do(commands[i], data)
	}
	if len(v.samples) == 0 {
		return nil, err
	}
	c := clip{codec: offsetBinary, data: v.samples, channels: 1, rate: synthRate}
	return []rendering.Output{{Suffix: ".wav", Data: c.wav()}}, err
}

func (v *voice) do(c command, data []byte) error {
	switch c.op {
	case waveTableCmd:
		end := int64(c.param2) + int64(c.param1)
		if c.param1 == 0 || end > int64(len(data)) {
			return fmt.Errorf("%w: the sound's wave table lies outside it", macfile.ErrCorrupt)
		}
		v.wave = data[c.param2:end]
	case ampCmd:
		v.amplitude = min(int(c.param1), 255)
	case quietCmd:
		v.step = 0
	case freqCmd:
		v.tune(c.param2)
	case freqDurationCmd:
		v.tune(c.param2)
		return v.play(c.param1)
	case restCmd:
		v.step = 0
		return v.play(c.param1)
	case waitCmd:
		return v.play(c.param1)
	}
	return nil
}

// tune takes a MIDI note or a 16.8 frequency, under an optional amplitude byte.
func (v *voice) tune(param uint32) {
	if amplitude := int(param >> 24); amplitude != 0 {
		v.amplitude = amplitude
	}
	pitch := param & 0xFFFFFF
	hertz := float64(pitch) / 256
	if pitch > 0 && pitch < 128 {
		hertz = 440 * math.Exp2((float64(pitch)-69)/12)
	}
	// Rounding hides the last-bit differences between hosts' arithmetic.
	v.step = uint32(uint64(math.Round(hertz*256)) << 24 / synthRate)
}

func (v *voice) play(ticks uint16) error {
	if v.ticks += int(ticks); v.ticks > maxTuneSeconds*ticksPerSecond {
		return fmt.Errorf("%w: the sound's notes last more than %d seconds", macfile.ErrLimit, maxTuneSeconds)
	}
	end := int(int64(v.ticks) * synthRate / ticksPerSecond)
	for v.samples = slices.Grow(v.samples, end-len(v.samples)); len(v.samples) < end; v.phase += v.step {
		level := 0
		if v.step != 0 {
			level = int(v.wave[uint64(v.phase)*uint64(len(v.wave))>>32]) - 0x80
		}
		v.samples = append(v.samples, byte(0x80+level*v.amplitude/255))
	}
	return nil
}
