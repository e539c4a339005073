$schema: https://json-schema.org/draft/2020-12/schema
description: A study. config/README.md explains each key.
type: object
additionalProperties: false
required: [tables]
properties:
  format: {type: integer, const: 1}
  folder:
    type: string
    pattern: '^[^{}]+$'
    description: a folder's path, without braces
    default: .
  notice: {type: string, default: ""}
  method: {enum: [auto, paper, arc, heuristic], default: auto}
  lp_solver: {enum: [highs, gurobi], default: highs}
  time_limit: {type: number, exclusiveMinimum: 0, maximum: 10000000, default: 3600}
  paper_time_limit: {type: number, exclusiveMinimum: 0, maximum: 10000000, default: 10}
  carta_time_limit: {type: number, exclusiveMinimum: 0, maximum: 10000000, default: 300}
  reference:
    type: object
    additionalProperties: false
    required: [name]
    properties:
      name: {type: string}
      file: {type: string}
      time_limit: {type: number, exclusiveMinimum: 0}
  instances:
    type: object
    default: {}
    propertyNames: {$ref: "#/$defs/instance"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [file]
      properties:
        file: {type: string}
        vehicles: {type: integer, minimum: 1}
        settings: {type: string}
        matrix: {type: string}
        window: {type: number, minimum: 0}
        date: {type: string}
        sheet: {type: string}
        encoding: {type: string}
        allow_unserved: {type: boolean}
  tables:
    type: object
    propertyNames:
      allOf:
        - $ref: "#/$defs/name"
        - not: {enum: [comparison, comparison-rest, verdicts, jobs]}
          description: free, as the study makes a table of that name itself
    additionalProperties:
      type: object
      required: [kind, title]
      properties:
        kind: {enum: [caps, fronts, cuts, methods, days]}
      allOf:
        - if: {properties: {kind: {const: caps}}}
          then: {$ref: "#/$defs/caps"}
        - if: {required: [kind], properties: {kind: {const: fronts}}}
          then: {$ref: "#/$defs/fronts"}
        - if: {required: [kind], properties: {kind: {const: cuts}}}
          then: {$ref: "#/$defs/cuts"}
        - if: {required: [kind], properties: {kind: {const: methods}}}
          then: {$ref: "#/$defs/of_tables"}
        - if: {required: [kind], properties: {kind: {const: days}}}
          then: {$ref: "#/$defs/days"}
  figures:
    type: object
    default: {}
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      required: [kind, title]
      properties:
        kind: {enum: [fronts, plan, price, days, times]}
      allOf:
        - if: {properties: {kind: {const: fronts}}}
          then: {$ref: "#/$defs/fronts"}
        - if: {required: [kind], properties: {kind: {const: plan}}}
          then: {$ref: "#/$defs/plan"}
        - if: {required: [kind], properties: {kind: {enum: [price, days]}}}
          then: {$ref: "#/$defs/of_a_table"}
        - if: {required: [kind], properties: {kind: {const: times}}}
          then: {$ref: "#/$defs/of_tables"}

$defs:
  name:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
    description: a name of letters, digits, - and _
  instance:
    type: string
    pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]*$'
    description: a name of letters, digits, dots, - and _
  instances: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/instance"}}
  setting:
    type: string
    pattern: '^(darp|(risk|detour)-[0-9]+(\.[0-9]+)?)$'
    description: a setting such as darp, risk-15 or detour-1.5
  caps:
    additionalProperties: false
    required: [instances, settings]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      instances: {$ref: "#/$defs/instances"}
      settings: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/setting"}}
      masked: {type: boolean}
      historical: {type: boolean}
      published: {type: string}
  fronts:
    additionalProperties: false
    required: [instances]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      instances: {$ref: "#/$defs/instances"}
      measure: {enum: [risk, detour]}
      widths: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 0}}
      historical: {type: boolean}
      published: {type: string}
  cuts:
    additionalProperties: false
    required: [instances, setting]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      instances: {$ref: "#/$defs/instances"}
      setting: {$ref: "#/$defs/setting"}
      published: {type: string}
  days:
    additionalProperties: false
    required: [instances, settings]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      instances: {$ref: "#/$defs/instances"}
      settings: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/setting"}}
  plan:
    additionalProperties: false
    required: [instance, setting]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      instance: {$ref: "#/$defs/instance"}
      setting: {$ref: "#/$defs/setting"}
  of_a_table:
    additionalProperties: false
    required: [table]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      table: {$ref: "#/$defs/name"}
  of_tables:
    additionalProperties: false
    required: [tables]
    properties:
      kind: true
      title: {type: string}
      optional: {type: boolean}
      tables: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/name"}}
