{# The columns of seqab_moments, beside its key and look. #}
{% macro moment_counts() %}
    {{ return([
        'units', 'nonzero_units', 'exposed_units', 'multi_arm_units', 'crossed_units', 'denominator_units',
        'covariate_denominator_units',
    ]) }}
{% endmacro %}


{% macro moment_numbers() %}
    {{ return(['mean', 'variance', 'denominator_mean', 'covariate_mean', 'covariate_variance', 'covariance', 'cap']) }}
{% endmacro %}


{# What a move of a quantile over events has in place of means. seqab_int_bucket_moves defines them. #}
{% macro event_sums() %}{{ return(['own_pairs', 'all_pairs', 'event_units']) }}{% endmacro %}


{# What seqab_int_dominant_units finds. It cannot be found again from moments, so it goes along with them. #}
{% macro dominant_columns() %}{{ return(['dominant_share', 'dominant_value']) }}{% endmacro %}
