package term

import "strings"

// Severities, as OpenTelemetry numbers them.
const (
	Trace int32 = 1
	Debug int32 = 5
	Info  int32 = 9
	Warn  int32 = 13
	Error int32 = 17
	Fatal int32 = 21
)

// Severity returns the severity that a level's name or its pino or bunyan number stands for, or 0.
func Severity(level string) int32 {
	var lower [len("information")]byte
	if len(level) > len(lower) {
		return 0
	}
	for i := range len(level) {
		lower[i] = level[i] | 0x20
	}
	switch string(lower[:len(level)]) {
	case "trace", "trc", "verbose", "vrb", "finest", "10":
		return Trace
	case "debug", "dbg", "dbug", "20":
		return Debug
	case "info", "inf", "information", "notice", "30":
		return Info
	case "warn", "warning", "wrn", "40":
		return Warn
	case "error", "err", "eror", "severe", "50":
		return Error
	case "fatal", "ftl", "panic", "dpanic", "crit", "critical", "emerg", "emergency", "60":
		return Fatal
	}
	return 0
}

// glogSeverity reads the header of glog and klog lines, such as "E0102 15:04:05".
func glogSeverity(text string) int32 {
	if len(text) < 6 || text[5] != ' ' || strings.Trim(text[1:5], "0123456789") != "" {
		return 0
	}
	return [...]int32{0, Info, Warn, Error, Fatal}[strings.IndexByte("IWEF", text[0])+1]
}

var failureWords = wordSet(`fail fails failed failure failing errors timeout timed refused denied unable cannot unavailable
	unreachable rejected aborted crashed killed exhausted exceeded deadlock traceback panic fatal
	fehler fehlgeschlagen erreur échec échoué erro errore fallo falló falha fallito ошибка сбой отказ
	错误 失败 异常 超时 拒绝 錯誤 失敗 異常 例外 障害 エラー タイムアウト 오류 실패`)

var vagueWords = wordSet(`error err exception not no could can internal server request unexpected unhandled unknown bad invalid`)

// IsVague reports whether a term is one that any error might have, whatever went wrong.
func IsVague(term string) bool { return failureWords[term] || vagueWords[term] }

// NamesFailure reports whether a term says that something went wrong.
func NamesFailure(term string) bool {
	return failureWords[term] || strings.HasSuffix(term, "error") || strings.HasSuffix(term, "exception")
}
