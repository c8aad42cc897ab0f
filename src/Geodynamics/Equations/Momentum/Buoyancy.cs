namespace Geodynamics;

/// <summary>The weight of the density in excess of the reference: ∫ Δρ g·v.</summary>
internal static class Buoyancy
{
    public static Func<MeshPoint, Vector2D>? Of(MaterialTable table, Mesh mesh, int quadratureDegree)
    {
        if (table.Column(table.Laws.ExcessDensity, quadratureDegree, mesh) is not { } density)
            return null;
        var gravity = table.Layer.Gravity.Acceleration;

        // The usual case needs no position.
        return table.Layer.Gravity.DownwardStrength is { } strength
            ? point => new Vector2D(0, -strength * density[point])
            : point => density[point] * gravity(point.Position);
    }
}
