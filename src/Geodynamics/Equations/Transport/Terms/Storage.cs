namespace Geodynamics;

/// <summary>∫ ρ c (∂T/∂t) s, by a difference formula.</summary>
internal sealed class Storage(double storage, Field? past) : TransportTerm
{
    public static Storage? Of(TimeDerivative derivative, FieldName name) =>
        derivative == TimeDerivative.Steady ? null : new Storage(derivative.Storage, derivative.Past?.Invoke(name));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point)
    {
        coefficients.Storage += storage;
        coefficients.Past += past is null ? 0 : point.Value(past);
    }
}
