namespace Geodynamics;

/// <summary>∫ ρ c (u·∇T) s. Without a density and a heat capacity, ρ c is 1.</summary>
internal sealed class Advection(VectorField velocity, PointValues? density = null, PointValues? heatCapacity = null)
    : TransportTerm
{
    public static Advection Of(MaterialTable table, int quadratureDegree) =>
        new(
            table.Velocity,
            table.Column(table.Laws.Density, quadratureDegree),
            table.Column(table.Laws.HeatCapacity, quadratureDegree)
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point)
    {
        coefficients.Capacity +=
            heatCapacity is null ? 1
            : density is null ? heatCapacity[point]
            : density[point] * heatCapacity[point];
        coefficients.Velocity += point.Value(velocity);
    }
}
