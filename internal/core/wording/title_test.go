package wording

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"

	"github.com/logtopics/logtopicsprocessor/internal/core/cell"
	"github.com/logtopics/logtopicsprocessor/internal/core/message"
	"github.com/logtopics/logtopicsprocessor/internal/core/userset"
)

// said returns a cell for each text, of the user with that place in users.
func said(users []uint32, texts ...string) (cells []*cell.Cell) {
	for i, text := range texts {
		cells = append(cells, &cell.Cell{
			Line: &message.Line{Title: message.Mask}, Users: userset.Set{Users: users[i : i+1]}, Samples: []cell.Sample{{User: users[i], Title: text}},
		})
	}
	return cells
}

func TestWhatManyUsersHaveIsWordingAndTheRestIsMasked(t *testing.T) {
	names := []string{"ada", "bela", "cyril", "dora", "emil"}
	for want, spell := range map[string]func(i int) string{
		"pool 'eu' refused order <*>":     func(i int) string { return fmt.Sprint("pool 'eu' refused order ", 100+i) },
		"10.0.3.7:5432 is down since <*>": func(i int) string { return fmt.Sprint("10.0.3.7:5432 is down since 15:25:0", i) },
		"no route to <*>, giving up":      func(i int) string { return fmt.Sprintf("no route to 10.0.3.%d:5432, giving up", i) },
		"Login failed for <*>.":           func(i int) string { return "Login failed for " + names[i] + " " + names[i] + "son." },
		"GET /product/<*> 502":            func(i int) string { return "GET /product/" + names[i] + "/" + names[i] + " 502" },
		"用户<*>登录失败": func(i int) string {
			return "用户" + []string{"张三", "李四", "王五", "赵六", "孙七"}[i] + "登录失败"
		},
		"a few users share the city <*> now": func(i int) string { return "a few users share the city " + []string{"Oslo", "Rome"}[i%2] + " now" },
	} {
		title, _ := titleOf(said([]uint32{1, 2, 3, 4, 5}, spell(0), spell(1), spell(2), spell(3), spell(4)), 4, false)
		assert.Equal(t, want, title)
	}
}

func TestAWordThatFewUsersRepeatIsNoWording(t *testing.T) {
	texts := []string{"locked out: ada", "locked out: ada", "locked out: ada", "locked out: ada", "locked out: ada", "locked out: ada", "locked out: ada", "locked out: bela"}
	title, _ := titleOf(said([]uint32{1, 1, 1, 1, 1, 2, 3, 4}, texts...), 4, false)
	assert.Equal(t, "locked out: <*>", title)
}

func TestATitleIsOneShortLine(t *testing.T) {
	text := "zwölf\x1b[2J\n" + strings.Repeat("größer ", 60)
	title, _ := titleOf(said([]uint32{1, 2}, text, text), 2, false)
	assert.LessOrEqual(t, utf8.RuneCountInString(title), 160)
	assert.Regexp(t, `^zwölf \[2J (größer )+größer…$`, title)
}
