namespace Geodynamics;

// Curves along the depth and along a boundary.
public sealed partial class ConvectionState
{
    /// <summary>The mean of a quantity over the level surface at each of some depths.</summary>
    /// <param name="quantity">
    /// Such as <c>state.Temperature.Value</c>. Where it jumps, the value just above counts.
    /// </param>
    /// <param name="depths">From 0 to the thickness of the layer.</param>
    public IReadOnlyList<double> DepthProfile(Func<MeshPoint, double> quantity, IEnumerable<double> depths)
    {
        var levels = new LevelSurfaces(Material.Layer, 2 * Temperature.Space.Degree);
        return [.. depths.Select(depth => levels.Mean(quantity, depth))];
    }

    /// <summary>The velocity at the quadrature points of a boundary, by default the top, from left to right.</summary>
    public IReadOnlyList<(Vector2D Position, Vector2D Velocity)> SurfaceVelocity(string? boundary = null) =>
        Along(Mesh, boundary ?? Model.Top, facet => Velocity.Value(facet.Here));

    /// <summary>
    /// How far the flow would lift a level boundary, by default the top, at its quadrature points from left to right.
    /// It is the normal stress less its mean, over the weight of the contrast in density.
    /// </summary>
    /// <param name="densityContrast">The density below the boundary less that above it, which is positive.</param>
    /// <param name="boundary">The name of a wall of the flow.</param>
    public IReadOnlyList<(Vector2D Position, double Height)> DynamicTopography(
        double densityContrast,
        string? boundary = null
    )
    {
        var relief = new Relief(this, densityContrast, boundary);
        return Along(Flow.Mesh, relief.Boundary, relief.Height);
    }

    private (Vector2D Position, T Value)[] Along<T>(Mesh mesh, string boundary, Func<FacetPoint, T> quantity)
    {
        int[] facets = [.. mesh.BoundaryFacets(boundary)];
        var found = mesh.Sample(facets, 2 * Temperature.Space.Degree, facet => (facet.Position, quantity(facet)));

        // Angles rise counter-clockwise, which is to the left for someone who stands on the surface.
        var layer = Material.Layer;
        var direction = layer.Gravity.Centre is null ? 1 : -1;
        return
        [
            .. found
                .OrderBy(point => direction * layer.Across(point.Position))
                .ThenBy(point => layer.Depth(point.Position)),
        ];
    }
}
