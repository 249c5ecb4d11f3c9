{{ config(enabled=seqab.has_input('exclusions')) }}

-- depends_on: {{ ref('seqab_int_run') }}
-- The units and the times to leave out. It may have millions of rows, so its cells are read as data, and no row
-- passes through Jinja.
{% set input = seqab.input('exclusions') %}
{% set as_integer = seqab.has_integer_ids(seqab.input('exposures'), seqab.input('events')) %}

{% set columns = input.columns %}
{% if not (columns.unit_id or columns.starts_at or columns.ends_at) %}
    {% do seqab.input('exclusions', ['unit_id']) %}
{% endif %}
{% set erase = columns.erase.sql if columns.erase and columns.erase.kind == 'boolean'
    else seqab.parse_cell(columns.erase, {'kind': 'boolean'}) %}

with exclusions as (
    select
        {{ seqab.read_name(columns.experiment_id) }} as experiment_id,
        lower({{ seqab.read_name(columns.unit_type) }}) as unit_type,
        {{ seqab.read_unit_id(columns.unit_id, as_integer) }} as unit_id,
        {% for name in ['starts', 'ends'] %}
            {{ seqab.read_time_us(columns[name ~ '_at']) }} as {{ name }}_us,
            {{ seqab.read_time_text(columns[name ~ '_at']) }} as {{ name }}_text,
        {% endfor %}
        {{ erase }} as erase,
        {{ seqab.read_name(columns.erase) }} as erase_text,
        {{ seqab.read_name(columns.reason) }} as reason
    from {{ input.relation }} as input_rows
)

select
    experiment_id,
    unit_type,
    unit_id,
    starts_us,
    ends_us,
    coalesce(erase, false) as erase,
    reason,
    case
        {% for name in ['starts', 'ends'] %}
            when {{ name }}_us is null and {{ name }}_text is not null
                then '{{ name }}_at is "' || substr({{ name }}_text, 1, 60) || '": write it as in 2026-03-04 09:30.'
        {% endfor %}
        when erase is null and erase_text is not null
            then 'erase is "' || substr(erase_text, 1, 60) || '": use true or false.'
        when unit_id is not null and coalesce(starts_us, ends_us) is not null
            then 'it has both a unit_id and a time. A row leaves out one or the other, so keep one.'
        when unit_id is not null then null
        when coalesce(starts_us, ends_us) is null then 'it has no unit_id, starts_at or ends_at. Fill one in.'
        when ends_us <= starts_us then 'its ends_at is not after its starts_at. Use a later one, or none.'
        when erase then 'it has erase, which is only for a unit_id. Remove it.'
    end as problem
from exclusions
-- A spreadsheet may end in blank rows.
where
    unit_id is not null or coalesce(starts_us, ends_us) is not null
    or coalesce(experiment_id, unit_type, starts_text, ends_text, reason) is not null
