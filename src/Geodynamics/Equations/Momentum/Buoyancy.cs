namespace Geodynamics;

/// <summary>The weight of the density's variations: ∫ ρ g·v.</summary>
internal static class Buoyancy
{
    public static Func<MeshPoint, Vector2D>? Of(MaterialTable table, int quadratureDegree)
    {
        if (table.Material.Density is not { } law)
            return null;
        var density = table.Column(law, quadratureDegree);
        var gravity = table.Layer.Gravity.Acceleration;

        // The usual case needs no position.
        return table.Layer.Gravity == Gravity.Downward
            ? point => new Vector2D(0, -density[point])
            : point => density[point] * gravity(point.Position);
    }
}
