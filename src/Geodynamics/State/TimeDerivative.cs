namespace Geodynamics;

/// <summary>
/// A difference formula for the time derivative of each field f: ∂f/∂t = storage · f − past. The default is steady.
/// </summary>
/// <param name="Storage">What multiplies the field.</param>
/// <param name="Past">Gives the rest for a field, or is null where that is zero.</param>
internal readonly record struct TimeDerivative(double Storage, Func<FieldName, Field>? Past)
{
    public static TimeDerivative Steady => default;
}
