namespace Geodynamics;

/// <summary>∫ r T s, for a rate of decay r.</summary>
internal sealed class Reaction(PointValues rate) : TransportTerm
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Reaction += rate[point];
}
