package term

import "strings"

var failureWords = WordSet(`fail fails failed failure failures failing error errors errored exception timeout timed refused denied unable cannot
	unavailable unreachable rejected aborted crashed killed exhausted exceeded deadlock traceback panic fatal
	lost retrying reconnecting broken corrupt corrupted invalid unauthorized forbidden unhealthy unresponsive declined bounced deferred
	throttled overflow oom oomkilled segfault malformed unsuccessful insufficient couldn
	econnrefused econnreset etimedout enotfound ehostunreach epipe enospc enoent eacces
	fehler fehlgeschlagen erreur échec échoué erro errore fallo falló falha fallito ошибка сбой отказ
	错误 失败 异常 超时 拒绝 錯誤 失敗 異常 例外 障害 エラー タイムアウト 오류 실패`)

// failurePhrases are two words that name a failure together.
var failurePhrases = map[string]Set{
	"not":        WordSet(`found available reachable responding allowed permitted connected exist`),
	"could":      WordSet(`not`),
	"can":        WordSet(`not t`),
	"no":         WordSet(`such space route response healthy live`),
	"too":        WordSet(`many`),
	"of":         WordSet(`memory`),
	"giving":     WordSet(`up`),
	"gave":       WordSet(`up`),
	"is":         WordSet(`down missing`),
	"went":       WordSet(`wrong down away`),
	"will":       WordSet(`retry`),
	"connection": WordSet(`reset dropped`),
}

// spacelessFailures are in Thai, Lao and Khmer, where a word's ends are not written.
var spacelessFailures = [...]string{"ล้มเหลว", "ผิดพลาด", "ไม่สามารถ", "ไม่พบ", "ຜິດພາດ", "ລົ້ມເຫຼວ", "បរាជ័យ", "កំហុស"}

var vagueWords = WordSet(`fail fails failed failure failures failing error errors errored err exception traceback panic fatal unable cannot
	not no could can internal server request unexpected unhandled uncaught unknown bad invalid occurred caught thrown threw raised
	something went wrong processing handling during
	fehler fehlgeschlagen erreur échec échoué erro errore fallo falló falha fallito ошибка сбой 错误 失败 异常 錯誤 失敗 異常 例外 エラー 오류 실패`)

// IsVague reports whether a word in lower case is one that any error might have, whatever went wrong.
func IsVague(word string) bool { return vagueWords[word] }

// TellsFailure reports whether text says that something went wrong. Beyond ASCII, it must be as AppendClean leaves it.
// The name of a field or a part of a path says nothing, and nor does "no errors".
func TellsFailure(text string) bool {
	var previous string
	for start, end := nextWord(text, 0); start < end; start, end = nextWord(text, end) {
		word := text[start:end]
		named := failureWords.hasFold(word) || len(word) > 5 && (hasSuffixFold(word, "error") || hasSuffixFold(word, "exception"))
		if named && at(text, end) != '=' && at(text, start-1) != '/' && !strings.EqualFold(previous, "no") && !strings.EqualFold(previous, "without") {
			return true
		}
		if seconds := phrasesAfter(previous); seconds != nil && seconds.hasFold(word) {
			return true
		}
		if previous = word; isSpaceless(word) {
			for _, failure := range spacelessFailures {
				if strings.Contains(word, failure) {
					return true
				}
			}
		}
	}
	return false
}

func phrasesAfter(word string) Set {
	var folded [len("connection")]byte
	if len(word) > len(folded) {
		return nil
	}
	LowerASCII(folded[:copy(folded[:], word)])
	return failurePhrases[string(folded[:len(word)])]
}
