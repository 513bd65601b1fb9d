package stamp

import (
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var noon = time.Date(2024, 3, 17, 12, 0, 0, 0, time.UTC)

func instant(t *testing.T, c *Clock, s Stamp) string {
	t.Helper()
	nanos, ok := c.Time(s)
	require.True(t, ok)
	return time.Unix(0, nanos).UTC().Format("2006-01-02 15:04:05.999999999")
}

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2024-03-17 16:13:38": {
			"2024-03-17T16:13:38Z", "2024-03-17t16:13:38z", "2024/03/17 16:13:38", "2024.03.17 16:13:38", "2024-3-17 16:13:38",
			"2024-03-17_16-13-38", "2024-03-17, 16:13:38", "2024/03/17 - 16:13:38", "2024-Mar-17 16:13:38", "2024 Mar 17 16:13:38",
			"2024年3月17日 16:13:38", "2024-03-17T18:13:38+02:00", "2024-03-17 11:13:38 -0500", "2024-03-17 21:43:38+05:30",
			"2024-03-17 17:13:38 +01", "2024-03-17 17:13:38 CET", "2024-03-17 09:13:38 PDT", "2024-03-17 18:13:38 GMT+0200",
			"20240317T161338Z", "20240317161338", "20240317 161338", "20240317-16:13:38", "240317 161338", "240317161338", "2024-03-17] [16:13:38", "240317 16:13:38",
			"24/03/17 16:13:38", "24-03-17 16:13:38", "03/17/2024 16:13:38", "3/17/2024, 4:13:38 PM", "3/17/2024 4:13:38\u202fpm",
			"17/Mar/2024:09:13:38 -0700", "17-MAR-24 16:13:38", "17 March 2024 16:13:38", "Sun, 17 Mar 2024 16:13:38 GMT",
			"Sun Mar 17 16:13:38 2024", "Sun Mar 17 17:13:38 CET 2024", "Mar 17, 2024 4:13:38 PM", "March 17th 2024, 16:13:38",
			"Mar 17 16:13:38", "17 Mar 16:13:38", "03.17 16:13:38", "16:13:38", "4:13:38 PM", "1710692018",
		},
		"2024-03-17 16:13:38.811": {
			"2024-03-17 16:13:38,811", "2024-03-17-16.13.38.811000", "20240317-16:13:38:811", "20240317161338811",
			"17-Mar-2024 16:13:38.811", "Mar 17, 2024 @ 16:13:38.811", "Sun Mar 17 16:13:38.811000 2024", "03-17 16:13:38.811",
			"I0317 16:13:38.811000", "E20240317 16:13:38.811", "1710692018.811", "1710692018811", "1710692018811000",
			"1710692018811000000", "1710692018811.000", "2024-03-17T16:13:38.8110000009Z",
		},
		"2024-03-17 01:02:03.004": {"20240317-1:2:3:4"},
		"2024-03-17 00:13:00":     {"2024-03-17 00:13", "3/17/2024 12:13 AM"},
		"2024-03-07 16:13:38":     {"Mar  7 16:13:38"},
	} {
		for _, spelling := range spellings {
			t.Run(spelling, func(t *testing.T) {
				s, length := Parse(spelling + " INFO 7 things")
				require.Len(t, spelling, length)
				assert.Equal(t, want, instant(t, &Clock{Order: YMD, Zone: time.UTC, Last: noon.UnixNano()}, s))
			})
		}
	}
}

func TestWhatIsNoStamp(t *testing.T) {
	for _, text := range []string{
		"", "2024-03-17", "2024-02-30 10:00:00", "2024-03-17 24:00:00", "0001-01-01T00:00:00Z", "9999-01-01 10:00:00",
		"10.20.30.40", "10.11.12.13:22", "00:11:22:33:44:55", "12:30", "4711", "9876543210", "1710692018abc",
		"99999999999999999999999", "May be", "1.2.3 4.5", "13/13/2024 10:00:00",
	} {
		_, length := Parse(text)
		assert.Zero(t, length, text)
	}
}

func TestClockFollowsTheFile(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	require.NoError(t, err)
	for name, c := range map[string]struct {
		clock Clock
		steps [][2]string
	}{
		"new year, with a straggler": {Clock{Zone: time.UTC}, [][2]string{
			{"Dec 31 23:59:59", "2024-12-31 23:59:59"},
			{"Jan  1 00:00:01", "2025-01-01 00:00:01"},
			{"Dec 31 23:59:58", "2024-12-31 23:59:58"},
			{"Aug  1 00:00:00", "2025-08-01 00:00:00"},
		}},
		"new year backwards": {Clock{Zone: time.UTC, Descending: true}, [][2]string{
			{"Jan  1 00:00:01", "2024-01-01 00:00:01"}, {"Dec 31 23:59:59", "2023-12-31 23:59:59"},
		}},
		"midnight": {Clock{Zone: time.UTC}, [][2]string{
			{"08:00:00", "2024-03-17 08:00:00"}, {"23:59:59", "2024-03-17 23:59:59"}, {"00:00:01", "2024-03-18 00:00:01"},
		}},
		"the hour that comes twice": {Clock{Zone: berlin}, [][2]string{
			{"2024-10-27 01:59:00", "2024-10-26 23:59:00"},
			{"2024-10-27 02:01:00", "2024-10-27 00:01:00"},
			{"2024-10-27 02:30:00", "2024-10-27 00:30:00"},
			{"2024-10-27 02:59:00", "2024-10-27 00:59:00"},
			{"2024-10-27 02:01:00", "2024-10-27 01:01:00"},
			{"2024-10-27T02:00:00Z", "2024-10-27 02:00:00"},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			for i, step := range c.steps {
				s, _ := Parse(step[0])
				if i == 0 {
					c.clock.Start(s, noon)
				}
				assert.Equal(t, step[1], instant(t, &c.clock, s))
			}
		})
	}
}

func TestEvidence(t *testing.T) {
	for _, c := range []struct {
		dates  []string
		orders []Order
		custom Order
	}{
		{[]string{"01/02/2024"}, []Order{MDY, DMY}, ""},
		{[]string{"01/02/2024", "13/02/2024"}, []Order{DMY}, ""},
		{[]string{"01/02/2024", "01/03/2024"}, []Order{MDY}, ""},
		{[]string{"01/02/2024", "02/02/2024"}, []Order{DMY}, ""},
		{[]string{"01/02/2024", "05/02/2024"}, []Order{MDY, DMY}, ""},
		{[]string{"01.02.2024"}, []Order{MDY, DMY}, DMY},
		{[]string{"01/02/03"}, []Order{YMD, MDY, DMY}, ""},
		{[]string{"17/06/09"}, []Order{YMD, DMY}, YMD},
		{[]string{"15/03/24"}, []Order{YMD, DMY}, DMY},
		{[]string{"24/01/30"}, []Order{YMD}, ""},
		{[]string{"081109"}, []Order{YMD, MDY, DMY}, YMD},
		{[]string{"03-04"}, []Order{MDY, DMY}, MDY},
	} {
		e := Evidence{Now: noon}
		for _, date := range c.dates {
			s, _ := Parse(date + " 10:00:00")
			e.Add(s)
		}
		assert.Equal(t, c.orders, e.Orders(), c.dates)
		if custom, ok := e.Custom(); assert.Equal(t, c.custom != "", ok, c.dates) && ok {
			assert.Equal(t, c.custom, custom, c.dates)
		}
	}
}

func TestLayoutValue(t *testing.T) {
	for _, c := range [][3]string{
		{"", "1.710692018E+09", "2024-03-17 16:13:38"},
		{"", "45368.6761342593", "2024-03-17 16:13:38"},
		{"", "[17/Mar/2024:16:13:38 +0000]", "2024-03-17 16:13:38"},
		{"%Y%j %Hh%M", "2024077 16h13 and more", "2024-03-17 16:13:00"},
		{"%d|%m %H:%M:%S.%f %z", "17|03 17:13:38.5 +0100", "2024-03-17 16:13:38.5"},
		{"02~01~2006 15:04 MST", "17~03~2024 17:13 CET", "2024-03-17 16:13:00"},
		{"s", "12.5", "1970-01-01 00:00:12.5"},
		{"ms", "12.5", "1970-01-01 00:00:00.0125"},
	} {
		var layout *Layout
		if c[0] != "" {
			var err error
			layout, err = NewLayout(c[0])
			require.NoError(t, err)
		}
		assert.Equal(t, c[2], instant(t, &Clock{Zone: time.UTC, Last: noon.UnixNano()}, layout.Value(c[1])), c[1])
	}
}
