namespace Geodynamics;

/// <summary>∫ α ρ T (g·u) s on the right side: material warms as it sinks into higher pressure.</summary>
internal sealed class AdiabaticHeating(PointValues expansivity, PointValues density, VectorField velocity, Layer layer)
    : TransportTerm
{
    public override bool IsSource => true;

    public static AdiabaticHeating? Of(MaterialTable table, int quadratureDegree) =>
        table.Laws.HasWork && table.Column(table.Laws.Expansivity, quadratureDegree) is { } expansivity
            ? new AdiabaticHeating(
                expansivity,
                table.Column(table.Laws.Density, quadratureDegree)!,
                table.Velocity,
                table.Layer
            )
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Reaction -=
            expansivity[point] * density[point] * layer.Acceleration(point).Dot(point.Value(velocity));
}
