type: log_topics
display_name: Log Topics Processor

status:
  class: processor
  disable_codecov_badge: true
  stability:
    alpha: [logs, traces]

tests:
  config:

attributes:
  component:
    description: The kind and id of the component, such as processor/log_topics.
    type: string
  digest_outcome:
    name_override: outcome
    description: What became of the digests. All but counted and repeated are refusals.
    type: string
    enum: [counted, repeated, damaged, oversized, newer, misfit, unplaced]
  drop_reason:
    name_override: reason
    description: Why they were dropped.
    type: string
    enum: [queue_full, rejected, shutdown]
  output:
    description: The signal that the events were to be sent as.
    type: string
    enum: [logs, traces, metrics]
  processor:
    description: The id of the processor.
    type: string
  signal:
    name_override: otel.signal
    description: The signal of the processor's pipeline.
    type: string
    enum: [logs, traces]
  skip_reason:
    name_override: reason
    description: Why the records were not counted.
    type: string
    enum: [empty, backfill, filtered, own_event, retried, partition_limit, digest, late_digest, error]
  state:
    description: Whether the partition is still in its learning period.
    type: string
    enum: [learning, ready]

telemetry:
  metrics:
    log_topics_agents:
      enabled: true
      stability: alpha
      description: Agents whose digests the latest quanta have had. An agent counts once in each of its partitions.
      unit: "{agent}"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    log_topics_digests_dropped:
      enabled: true
      stability: alpha
      description: Digests of this agent that never reached the next consumer.
      unit: "{digest}"
      attributes: [component, drop_reason]
      sum:
        value_type: int
        monotonic: true
    log_topics_digests_received:
      enabled: true
      stability: alpha
      description: Digests that came to this detector.
      unit: "{digest}"
      attributes: [component, digest_outcome]
      sum:
        value_type: int
        monotonic: true
        async: true
    log_topics_digests_sent:
      enabled: true
      stability: alpha
      description: Digests of this agent that the next consumer took.
      unit: "{digest}"
      attributes: [component]
      sum:
        value_type: int
        monotonic: true
    log_topics_events_dropped:
      enabled: true
      stability: alpha
      description: Events, or samples of the metrics, that never reached the next consumer.
      unit: "{event}"
      attributes: [component, output, drop_reason]
      sum:
        value_type: int
        monotonic: true
    log_topics_evictions:
      enabled: true
      stability: alpha
      description: Lines and terms forgotten to stay within memory_limit_mib.
      unit: "{entry}"
      attributes: [component]
      sum:
        value_type: int
        monotonic: true
        async: true
    log_topics_graph_edges:
      enabled: true
      stability: alpha
      description: Edges in the active graphs.
      unit: "{edge}"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    log_topics_graph_nodes:
      enabled: true
      stability: alpha
      description: Terms in the active graphs.
      unit: "{term}"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    log_topics_memory:
      enabled: true
      stability: alpha
      description: Estimated size of the state and the queues, which memory_limit_mib bounds.
      unit: "By"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    log_topics_partitions:
      enabled: true
      stability: alpha
      description: Detectors, by whether they are learning or ready. Without partitioning there is one.
      unit: "{partition}"
      attributes: [component, state]
      gauge:
        value_type: int
        async: true
    log_topics_quantum_close_duration:
      enabled: true
      stability: alpha
      description: Time for which a partition was locked by a step that closed a quantum.
      unit: "s"
      attributes: [component]
      histogram:
        value_type: double
        bucket_boundaries: [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1]
    log_topics_records_read:
      enabled: true
      stability: alpha
      description: Log records that were counted. With the skipped ones they add up to the input, in which a counted digest stands for its records.
      unit: "{record}"
      attributes: [component]
      sum:
        value_type: int
        monotonic: true
        async: true
    log_topics_records_skipped:
      enabled: true
      stability: alpha
      description: Log records that passed uncounted.
      unit: "{record}"
      attributes: [component, skip_reason]
      sum:
        value_type: int
        monotonic: true
        async: true
    log_topics_terms:
      enabled: true
      stability: alpha
      description: Terms that the detectors know.
      unit: "{term}"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    log_topics_topics_held_back:
      enabled: true
      stability: alpha
      description: Topics that had to wait because too many opened in a minute.
      unit: "{topic}"
      attributes: [component]
      sum:
        value_type: int
        monotonic: true
        async: true
    log_topics_topics_open:
      enabled: true
      stability: alpha
      description: Topics that are open.
      unit: "{topic}"
      attributes: [component]
      gauge:
        value_type: int
        async: true
    # These two are worded as in processorhelper, since Prometheus takes one description for a name.
    processor_incoming_items:
      enabled: true
      stability: alpha
      description: Number of items passed to the processor.
      unit: "{item}"
      attributes: [processor, signal]
      sum:
        value_type: int
        monotonic: true
    processor_outgoing_items:
      enabled: true
      stability: alpha
      description: Number of items emitted from the processor.
      unit: "{item}"
      attributes: [processor, signal]
      sum:
        value_type: int
        monotonic: true
