package term

// logStopWords are articles and the like, the words of dates, and the names of levels.
// Negations stay: "not found" and "found" are different lines.
var logStopWords = WordSet(`an the of to in on at by for from with as is are was were be been being has have had do does did
	it its this that these those and or but if then than so while when after before will would into via per we you your our
	der die das und ist von zu für mit le la les de des du un une et est el los las en con por para del il di da
	на по из за от до при для что это
	jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august september october
	november december mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday
	am pm utc gmt cet cest bst est edt cst cdt mst mdt pst pdt jst ist ms µs ns
	trace debug info notice warn warning trc dbg inf wrn traceid spanid`)

// microblogStopWords are the function words of English and of short posts.
var microblogStopWords = WordSet(`about above after again against all also am an and any are aren't as at be because been before
	being below between both but by can can't could did didn't do does doesn't doing don't down during each few for from get got
	had has have having he he's her here hers him his how i'd i'll i'm i've if in into is isn't it it's its just let's me more
	most my no nor not now of off on once only or other our out over own same she she's should so some such than that that's the
	their them then there there's these they they're this those through to too under until up us very was wasn't we we're were
	what when where which while who whom why will with won't would you you're your rt via amp lol im ur`)

// IsStopWord reports whether a word in lower case says nothing in a log line. State version 1 depends on the list.
func IsStopWord(word string) bool { return logStopWords[word] }
