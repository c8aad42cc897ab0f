namespace Geodynamics;

/// <summary>
/// A difference formula for the time derivative of a field f: ∂f/∂t = storage · f − past. The default is steady.
/// </summary>
internal readonly record struct TimeDerivative(double Storage, Field? Past)
{
    public static TimeDerivative Steady => default;
}
