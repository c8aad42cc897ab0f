namespace Geodynamics;

/// <summary>∫ ρ c (∂T/∂t) s, by a difference formula.</summary>
internal sealed class HeatStorage(TimeDerivative derivative) : HeatTerm
{
    public static HeatStorage? Of(TimeDerivative derivative) =>
        derivative == TimeDerivative.Steady ? null : new HeatStorage(derivative);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref HeatCoefficients coefficients, BatchPoint point)
    {
        coefficients.Storage += derivative.Storage;
        coefficients.Past += derivative.Past is { } past ? point.Value(past) : 0;
    }
}
