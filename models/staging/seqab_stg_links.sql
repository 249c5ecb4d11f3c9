{{ config(enabled=seqab.has_input('identities')) }}

-- Whom an id's events count for, through times that do not overlap: the latest link, or the first one from an hour
-- before it. An id with several links that have no time counts for nobody.
{% set identities = ref('seqab_stg_identities') %}

{% set to_id = 'to_id' if seqab.kind_of(identities, 'to_id') == 'integer' else seqab.sortable('to_id') %}
{# Of the links at one time the least id comes last, and leaves the others no time. #}
{% set in_order = 'partition by route, from_id order by linked_us asc, %s desc' % to_id %}
{% set of_id = in_order ~ ' rows between unbounded preceding and unbounded following' %}
{% set links_in_a_block = 16 %}

with links as (
    select
        route,
        from_id,
        to_id,
        linked_us,
        not is_timed and to_id <> first_value(to_id) over ({{ of_id }}) as is_ambiguous,
        coalesce(lead(linked_us) over ({{ in_order }}), {{ seqab.forever_us() }}) as until_us,
        first_value(linked_us) over ({{ of_id }}) as first_us,
        last_value(linked_us) over ({{ of_id }}) as last_us,
        count(*) over ({{ of_id }}) as link_count
    from {{ identities }}
    where from_id is not null and to_id is not null and linked_us < {{ seqab.as_of_us() }}
),

{% set blocks = seqab.int_divide('link_count', links_in_a_block) %}

spans as (
    select
        route,
        from_id,
        case when not is_ambiguous then to_id end as to_id,
        linked_us,
        linked_us - case when linked_us = first_us then {{ seqab.hour_us() }} else 0 end as from_us,
        until_us,
        first_us,
        last_us,
        case
            when link_count > {{ 4 * links_in_a_block }} and last_us > first_us
                then {{ seqab.int_divide('(last_us - first_us)', blocks) }} + 1
        end as block_us
    from links
    where until_us > linked_us
)

{{ seqab.with_elements('spans', seqab.integer_array(
    seqab.link_block('from_us', 'first_us', 'last_us', 'block_us'),
    seqab.link_block('until_us - 1', 'first_us', 'last_us', 'block_us'),
), 'block') }}
