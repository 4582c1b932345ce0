package parallel

import (
	"runtime"
	"slices"
	"testing"
)

func TestRelayKeepsOrderAndStops(t *testing.T) {
	pool := NewPool(3)
	for last := range 8 {
		var order []int
		pool.Relay(6, func(i int, await func() bool) bool {
			for range (6 - i) * 10 { // so that later legs are ready first
				runtime.Gosched()
			}
			if !await() {
				return false
			}
			order = append(order, i)
			return i < last
		})
		if want := []int{0, 1, 2, 3, 4, 5}[:min(last+1, 6)]; !slices.Equal(order, want) {
			t.Errorf("got legs %v, want %v", order, want)
		}
	}
	if len(pool.slots) != 0 {
		t.Errorf("%d slots were kept", len(pool.slots))
	}
}

func TestRelayHandsAPanicToItsCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "in a helper" {
			t.Errorf("recovered %v", cause)
		}
	}()
	helping := make(chan struct{})
	NewPool(1).Relay(2, func(i int, _ func() bool) bool {
		if i == 1 {
			close(helping)
			panic("in a helper")
		}
		<-helping
		return true
	})
}
