package format

import (
	"slices"
	"strings"
)

// The names that loggers and back ends give each value, best first, as fold leaves them.
var (
	timeNames = strings.Fields(`realtimetimestamp timestamp time ts t tsns datetime asctime eventtime logtime timegenerated
		timeunixnano timemillis instantepochsecond timeiso8601 timelocal tdate startutc starttime date dateandtime created createdat`)
	messageNames = strings.Fields(`raw message msg log body content line textpayload shortmessage logmessage
		logentry renderedmessage text description resultdescription`)
	severityNames = strings.Fields(`levelname level severity severitytext loglevel lvl l severitynumber levelno s
		detectedlevel leveldisplayname severitylevel levelvalue syslogseverity status priority at`)
	serviceNames = strings.Fields(`servicename service cloudrolename approlename app appname application applicationname
		kuberneteslabelsapp kuberneteslabelsappkubernetesioname k8spodapp k8sdeploymentname functionname moduleid containerappname
		kubernetescontainername k8scontainername containername container syslogidentifier systemdunit comm program`)
	// A pod, task or dyno, and less telling names of where a record is from.
	podNames    = strings.Fields(`pod podname kubernetespodname k8spodname dyno`)
	pathNames   = strings.Fields(`loggroup loggroupname resourceid`)
	sourceNames = strings.Fields(`job entityname sourcetype sourcecategory providername`)
	// What else tells one stream of lines from another.
	instanceNames = strings.Fields(`stream logstream logstreamname logname containerid instanceid pid procid source filename logfilepath`)
	hostNames     = strings.Fields(`hostname host machinename kuberneteshost computer nodename cloudroleinstance approleinstance`)
	traceNames    = strings.Fields(`traceid tr oteltraceid trace logginggoogleapiscomtrace traceparent`)

	// Who a record is for. A trace id or a client's address is better than any of the stand-ins.
	userNames = strings.Fields(`userid enduserid usrid user username uid useremail remoteuser csusername customerid customer
		accountid sessionid session deviceid`)
	standInNames = strings.Fields(`clientid client ip requestid reqid correlationid`)

	// What shippers add about where a line came from.
	originNames = strings.Fields(`stream logtag tag spanid traceflags source sourcetype index ingestiontime eventid logstream logstreamname namespace version
		id ptr tags facility insertid logname receivetimestamp`)
	originPrefixes = []string{"kubernetes", "k8s", "container", "labels"}
)

// holders are the objects in which exports keep a record's own fields.
var holders = strings.Fields(`_source. result. fields. attributes. resource. resources. resource_attributes. labels. stream. extra.
	jsonpayload. properties. customdimensions. attrs.`)

func isHolder(key string) bool { return slices.Contains(holders, strings.ToLower(key)+".") }

// fold returns key without holders, case or punctuation: service.name and ServiceName are one.
func fold(key string) string {
	key = strings.ToLower(key)
	for length := 0; length != len(key); {
		length = len(key)
		for _, holder := range holders {
			key = strings.TrimPrefix(key, holder)
		}
	}
	// A heading may name its unit or zone: Time (UTC).
	key, _, _ = strings.Cut(key, " (")
	key, _, _ = strings.Cut(key, " [")
	return strings.Map(func(r rune) rune {
		if r > 0x7f || isLetter(byte(r)) || isDigit(byte(r)) {
			return r
		}
		return -1
	}, key)
}

// isKnown reports whether key names a value that a record has a place for.
func isKnown(key string) bool {
	name := fold(key)
	return slices.ContainsFunc([][]string{timeNames, messageNames, severityNames, serviceNames, podNames, pathNames, sourceNames, hostNames, traceNames, userNames},
		func(names []string) bool { return slices.Contains(names, name) })
}

// isOrigin reports whether key says only where a line came from.
func isOrigin(key string) bool {
	return slices.Contains(originNames, fold(key)) ||
		slices.ContainsFunc(originPrefixes, func(prefix string) bool { return strings.HasPrefix(key, prefix) })
}
