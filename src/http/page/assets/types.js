// The documents of the public API, as far as the page reads them.

/**
 * @typedef {number | string} Moment A tick, or a date or timestamp.
 * @typedef {Record<string, number>} Amounts
 * @typedef {{ from: number, to: number }} Span
 * @typedef {{ from: Moment, to: Moment }} GivenSpan
 * @typedef {{ option: string, value: string, mention: string }} Choice
 * @typedef {{ file?: string, sheet?: string, row?: number, column?: string }} Place
 * @typedef {Place & { message: string, pointer?: string, choices?: Choice[] }} Message
 * @typedef {{ elapsed_s: number, objective?: number | null, lower_bound: number }} Point
 * @typedef {{ start?: string, zone?: string, unit?: string, wall_clock?: boolean }} Time
 * @typedef {Amounts | string} Objective
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string | null} [name]
 * @property {string | null} [parent]
 * @property {"queued" | "running" | "completed" | "cancelled" | "failed"} status
 * @property {"optimal" | "feasible" | "infeasible" | "unknown" | null} [outcome]
 * @property {string | null} [stop_reason]
 * @property {number | null} [objective]
 * @property {number | null} [gap]
 * @property {number} [attempts]
 * @property {boolean} [keep]
 * @property {string} created_at
 * @property {string | null} [started_at]
 * @property {string | null} [finished_at]
 * @property {string | null} [error]
 * @property {Message[]} [warnings]
 */

/**
 * @typedef {object} Row
 * @property {string} order
 * @property {string} operation
 * @property {number} start
 * @property {number} end
 * @property {string} [start_at]
 * @property {Amounts} demands
 * @property {string} [mode]
 * @property {Record<string, string>} [assigned]
 * @property {string} [family]
 * @property {number} [quantity]
 * @property {number} [setup]
 * @property {number} [setup_start]
 * @property {{ resource: string, start: number, end: number, demands?: Amounts }[]} [changeovers]
 * @property {number} [held_until]
 * @property {Span[]} [pauses]
 * @property {unknown} [meta]
 * @property {unknown} [mode_meta]
 */

/**
 * @typedef {{ due?: number, tardiness?: number, rejected?: boolean, meta?: unknown }} OrderExtras
 * @typedef {{ id: string, start: number, end: number } & OrderExtras} OrderResult
 * @typedef {{ has_setups?: boolean, batch?: boolean, blocking?: boolean, held_in_setup?: boolean }} ResourceKind
 * @typedef {{ id: string, capacity?: number, breaks?: Span[] } & ResourceKind} ResourceResult
 */

/**
 * @typedef {object} Schedule
 * @property {number} [objective]
 * @property {Amounts} [terms]
 * @property {Row[]} [operations]
 * @property {OrderResult[]} [orders]
 * @property {ResourceResult[]} [resources]
 * @property {{ id: string, message: string }[]} [skipped]
 * @property {Time} [time]
 * @property {Message[]} [warnings]
 * @property {Message[]} [conflict]
 */

/**
 * @typedef {{ demands?: Amounts, consumes?: Amounts, produces?: Amounts }} Needs
 * @typedef {{ id: string } & Needs} Mode
 * @typedef {{ start: Moment, end?: Moment, started?: boolean }} Fixed
 * @typedef {Mode & { modes?: Mode[], fixed?: Fixed } & Record<string, unknown>} GivenOperation
 * @typedef {{ id: string, operations: GivenOperation[], due?: Moment, weight?: number }} OrderBasics
 * @typedef {OrderBasics & { chained?: boolean, quantity?: number } & Record<string, unknown>} GivenOrder
 * @typedef {{ id: string, calendar?: string, breaks?: GivenSpan[] }} GivenResource
 * @typedef {{ days?: string[], cycle_days?: number[], from: string, to: string }} Shift
 * @typedef {{ id: string, shifts?: Shift[], open?: GivenSpan[] }} Calendar
 * @typedef {{ id: string, stock?: number, supplies?: { at: Moment, amount: number }[] }} Material
 * @typedef {{ order: string, operation?: string }} Reference
 */

/**
 * @typedef {object} Problem
 * @property {GivenOrder[]} orders
 * @property {GivenResource[]} [resources]
 * @property {Calendar[]} [calendars]
 * @property {Material[]} [materials]
 * @property {{ id: string, members: string[] }[]} [groups]
 * @property {{ from: Reference, to: Reference }[]} [precedences]
 * @property {Moment} [not_before]
 * @property {Moment} [freeze_until]
 * @property {Objective} [objective]
 */

/** @typedef {{ problem: Problem, options?: { time_limit_s?: number } }} Request */

/**
 * @typedef {{ column: string, header: string, read_as?: string, unit?: string, carried: boolean }} ColumnUse
 * @typedef {{ row: number, cells: Record<string, string> }} SheetRow
 * @typedef {{ header_row: number, columns: ColumnUse[], column_names: string[] }} SheetHead
 * @typedef {SheetHead & { file?: string, sheet?: string, rows: SheetRow[], row_count: number }} Sheet
 * @typedef {{ orders: number, orders_with_due: number, operations: number, resources: number }} Counts
 * @typedef {Counts & { name?: string, time?: Time, objective?: Objective, time_limit_s?: number }} Basics
 * @typedef {Basics & { calendars: Calendar[] }} Summary
 * @typedef {{ errors: Message[], warnings: Message[] }} Remarks
 * @typedef {Remarks & { summary?: Summary, sheets: Sheet[], settings: Record<string, string> }} Preview
 */

/**
 * @typedef {{ kind: string, ticks: number, resource?: string, material?: string, orders?: string[] }} Cause
 * @typedef {{ message: string, causes?: Cause[] }} Explanation
 * @typedef {{ orders: { id: string, end?: number, message?: string }[] }} Promised
 */

export {};
