{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Experiments and metrics that have no stored results to go on from, and whose rows are no longer all there.
{% set fates = ref('seqab_int_fates') %}

{% set way_out = 'Use a later seqab_as_of' if seqab.batch().is_earlier
    else 'If it was edited, undo that within 30 days to get its stored results back' %}

with refused as (
    select experiment_id, metric_id, lacking, {{ seqab.piece_text() }} as piece from {{ fates }}
    where fate = 'refused' and lacking is not null
)

{% for scope, condition in {'experiment': "metric_id = ''", 'analysis': "metric_id <> ''"}.items() %}
    select {{ seqab.problem('raw_rows_gone',
        'There is no result for {piece}: it needs the {lacking}, and those are no longer all in the inputs. '
        ~ way_out ~ '. Otherwise restore the rows, or ' ~ seqab.accept_loss_hint() ~ '.',
        'experiment_id', "nullif(metric_id, '')", scope=scope) }}
    from refused
    where {{ condition }}
    {{ 'union all' if not loop.last }}
{% endfor %}
