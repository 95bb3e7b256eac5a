$schema: "https://json-schema.org/draft/2020-12/schema"
description: The config of a build. config/README.md explains each key.
type: object
additionalProperties: false
required: [seed, eps, figures, discrete, continuous, rivals, experiments]
properties:
  seed: {type: integer, minimum: 0, maximum: 9223372036854775807}
  eps:
    {type: array, minItems: 1, uniqueItems: true, items: {type: number, exclusiveMinimum: 0, maximum: 1}}
  figures:
    type: object
    additionalProperties: false
    properties:
      venue: {enum: [jmlr, neurips, icml]}
      headline: {enum: [show, hide]}
      column_width: {type: number, minimum: 2, maximum: 30}
      font_size: {type: number, minimum: 4, maximum: 40}
  discrete:
    type: object
    additionalProperties: false
    required: [rounds, sizes, algorithms, adversaries]
    properties:
      rounds: &length {type: integer, minimum: 2}
      sizes: &sizes
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [n, paths]
          properties:
            n: {type: integer, minimum: 2}
            paths: {type: integer, minimum: 2}
      algorithms: &names
        type: array
        minItems: 1
        uniqueItems: true
        items: &name
          type: [string, object]
          minLength: 1
          additionalProperties: false
          required: [name, rule]
          properties:
            name: {type: string, minLength: 1}
            rule: {type: string, minLength: 1}
            parameters: {type: [object, "null"]}
      adversaries: *names
  continuous:
    type: object
    additionalProperties: false
    required: [steps, delta, sizes, algorithms, covariances]
    properties:
      steps: *length
      delta: &delta {type: number, exclusiveMinimum: 0, maximum: 1}
      sizes: *sizes
      algorithms: *names
      covariances: *names
  rivals:
    type: object
    additionalProperties: false
    required: [algorithms, hadamard]
    properties:
      algorithms: {type: array, uniqueItems: true, items: *name}
      adversaries: *names
      largest_n: {type: integer, minimum: 2}
      hadamard:
        type: object
        additionalProperties: false
        required: [length, copies]
        properties:
          length: *length
          copies: {type: array, minItems: 2, uniqueItems: true, items: &count {type: integer, minimum: 1}}
  worst_case:
    type: object
    additionalProperties: false
    properties:
      sizes:
        {type: array, minItems: 1, uniqueItems: true, items: {<<: *length, maximum: 1099511627776}}
      rounds: *length
  experiments:
    type: object
    required:
      [refinement, steering, sprint, many_experts, comb, drift, herd, counterexample, fair_coins]
    additionalProperties: {type: object}
    properties:
      one_against_all:
        type: object
        additionalProperties: false
        properties:
          step_sizes:
            {type: array, minItems: 1, uniqueItems: true, items: {type: number, minimum: 0.001, maximum: 0.02}}
      rivals_over_time:
        type: object
        additionalProperties: false
        properties:
          algorithms: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
          n: *length
          rounds: *length
          paths: *length
      refinement:
        type: object
        additionalProperties: false
        required: [covariances, sizes, steps, paths, delta]
        properties:
          covariances: {<<: *names, contains: {const: independent}}
          sizes: &numbers {type: array, minItems: 1, uniqueItems: true, items: *length}
          steps: {<<: *numbers, minItems: 2}
          paths: *length
          delta: *delta
      steering:
        type: object
        additionalProperties: false
        required: [sizes, steps, paths, delta]
        properties:
          sizes: &groups {<<: *numbers, items: {type: integer, minimum: 4, maximum: 4611686018427387904}}
          steps: {type: integer, minimum: 4096, multipleOf: 256}
          paths: *count
          delta: *delta
      sprint: &in_groups
        type: object
        additionalProperties: false
        required: [sizes, rounds]
        properties: {sizes: *groups, rounds: *length}
      counterexample: *in_groups
      many_experts:
        type: object
        additionalProperties: false
        required: [sizes, steps, delta]
        properties: {sizes: *sizes, steps: *length, delta: *delta}
      comb:
        type: object
        additionalProperties: false
        required: [rounds, paths]
        properties: {rounds: {type: integer, minimum: 1, maximum: 400}, paths: *length}
      drift:
        type: object
        additionalProperties: false
        required: [contours_at]
        properties: {contours_at: {type: integer, minimum: 10}}
      herd:
        type: object
        additionalProperties: false
        required: [sizes, shares, rounds]
        properties:
          sizes: *groups
          shares: {<<: *numbers, items: {type: number, minimum: 0.1, maximum: 0.45}}
          rounds: {type: integer, minimum: 100}
      fair_coins:
        type: object
        additionalProperties: false
        required: [sizes, rounds]
        properties: {sizes: *sizes, derivative_sizes: *sizes, rounds: *length}
