{{ config(enabled=seqab.has_summaries()) }}

-- depends_on: {{ ref('seqab_int_run') }}
-- Moments that were computed elsewhere: the user's summaries, and another seqab run's moments.
{% set required = ['experiment_id', 'metric_id', 'arm', 'look_at', 'units', 'mean', 'variance'] %}
{% set routes = {
    'summaries': seqab.input('summaries', required),
    'imported_moments': seqab.input('imported_moments', required + ['segment', 'segment_value']),
} %}

{% for route, input in routes.items() %}
    {% set extra = input.columns if route == 'imported_moments' else {} %}
    select
        '{{ route }}' as route,
        {% for name in ['experiment_id', 'metric_id', 'arm'] %}
            {{ seqab.read_name(input.columns[name]) }} as {{ name }},
        {% endfor %}
        {% for name in ['segment', 'segment_value'] %}
            coalesce({{ seqab.read_name(extra[name]) }}, 'all') as {{ name }},
        {% endfor %}
        {% for name in seqab.moment_counts() + seqab.moment_numbers() %}
            {{ seqab.read_number(input.columns[name] if name in required else extra[name]) }} as {{ name }},
        {% endfor %}
        {% for name in ['is_partial', 'is_ended'] %}
            coalesce({{ seqab.parse_cell(extra[name], {'kind': 'boolean'}) }}, false) as {{ name }},
        {% endfor %}
        {{ seqab.read_time_us(input.columns.look_at) }} as look_us,
        coalesce(
            {% for name in ['units', 'mean', 'variance'] %}
                case
                    when not {{ seqab.is_readable_moment(name, seqab.read_number(input.columns[name])) }}
                        then {{ seqab.read_as_written(input.columns[name]) }}
                end,
            {% endfor %}
            case
                when {{ seqab.read_time_us(input.columns.look_at) }} is null
                    then {{ seqab.read_time_text(input.columns.look_at) }}
            end
        ) as unreadable_cell
    from {{ input.relation }} as summaries
    {{ 'union all' if not loop.last }}
{% endfor %}
