namespace Geodynamics;

/// <summary>The weight of the density in excess of the reference: ∫ Δρ g·v.</summary>
internal sealed class Buoyancy(PointValues density, Layer layer) : BodyForce
{
    public static Buoyancy? Of(MaterialTable table, Mesh mesh, int quadratureDegree) =>
        table.Column(table.Laws.ExcessDensity, quadratureDegree, mesh) is { } density
            ? new Buoyancy(density, table.Layer)
            : null;

    public override Vector2D At(MeshPoint point) => density[point] * layer.Gravity.Acceleration(point.Position);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override LaneVector InLanes(BatchPoint point) => density[point] * layer.Acceleration(point);
}
