{# The columns of seqab_moments, beside its key and look. #}
{% macro moment_counts() %}
    {{ return(['units', 'nonzero_units', 'exposed_units', 'multi_arm_units']) }}
{% endmacro %}


{% macro moment_numbers() %}
    {{ return(['mean', 'variance', 'denominator_mean', 'covariate_mean', 'covariate_variance', 'covariance', 'cap']) }}
{% endmacro %}
