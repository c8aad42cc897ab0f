namespace Geodynamics;

/// <summary>∫ H s for a source H, such as internal heating, on the right side.</summary>
internal sealed class Source(PointValues source) : TransportTerm
{
    public override bool IsSource => true;

    public static Source? Of(PointValues? column) => column is null ? null : new Source(column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Source += source[point];
}
