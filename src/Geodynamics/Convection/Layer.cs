namespace Geodynamics;

/// <summary>The shape of a model's layer, as gravity sees it. Immutable.</summary>
internal sealed class Layer
{
    private readonly ConvectionModel model;
    private readonly Gravity gravity;
    private readonly Lazy<double> conductance;

    public Layer(ConvectionModel model)
    {
        (this.model, gravity) = (model, model.Gravity);
        var (height, heights) = (gravity.Height, model.Mesh.Vertices.Select(gravity.Height).ToArray());
        var top = heights.Max();
        (Thickness, Depth) = (top - heights.Min(), gravity == Gravity.Downward ? position => top - position.Y : position => top - height(position));
        if (!(Thickness > 0 && double.IsFinite(Thickness)))
            throw new ArgumentException("The height that goes with the gravity must be finite, and vary over the mesh.");
        conductance = new(FindConductance);
    }

    public double Thickness { get; }

    public Func<Vector2D, double> Depth { get; }

    /// <summary>The heat that is conducted from the bottom to the top by a unit difference in temperature.</summary>
    public double Conductance => conductance.Value;

    /// <summary>Whether the layer closes on itself, so that a pattern can sit anywhere along it.</summary>
    public bool IsEndless => model.Mesh.PeriodicSides.Count > 0 || IsRing;

    private Vector2D Centroid => model.Mesh.Vertices.Aggregate(default(Vector2D), (sum, vertex) => sum + vertex) / model.Mesh.Vertices.Count;

    private bool IsRing => gravity.Centre is { } centre && (Centroid - centre).Length < 0.3 * Thickness;

    /// <summary>The simplest pattern of rolls that fits, with amplitude 1 and rising at the left or at the start.</summary>
    public Func<Vector2D, double> Rolls()
    {
        var (mesh, centroid) = (model.Mesh, Centroid);
        if (IsRing && gravity.Centre is { } axis)
            return position => Math.Cos(4 * Math.Atan2(position.Y - axis.Y, position.X - axis.X)) * Vertical(position);
        Func<Vector2D, double> across = gravity.Centre is { } centre
            ? position => Math.Atan2((centroid - centre).Cross(position - centre), (centroid - centre).Dot(position - centre))
            : position => gravity.Acceleration(centroid).Cross(position);
        var (left, right, rolls) = (mesh.Vertices.Min(across), mesh.Vertices.Max(across), mesh.PeriodicSides.Count > 0 ? 2 : 1);
        return position => double.CosPi(rolls * (across(position) - left) / Math.Max(right - left, double.Epsilon)) * Vertical(position);

        double Vertical(Vector2D position) => double.SinPi(Depth(position) / Thickness);
    }

    private double FindConductance()
    {
        // Between a flat top and bottom with upright sides the temperature is linear, and nothing need be solved.
        var mesh = model.Mesh;
        var sides = Enumerable.Range(0, mesh.Facets.Count).Where(facet => mesh.Facets[facet].IsBoundary)
            .Except(mesh.BoundaryFacets(model.Top))
            .Except(mesh.BoundaryFacets(model.Bottom));
        var areUpright = mesh.Integrate(sides, 2, facet => Math.Abs(facet.Normal.Y)) < 1e-12 * Thickness;
        if (gravity == Gravity.Downward && areUpright && IsLevel(model.Top, 0) && IsLevel(model.Bottom, Thickness))
            return mesh.Area / (Thickness * Thickness);

        // Only one process may ask for a diagnostic, so this solve is never shared.
        ThermalCondition[] unitDrop = [ThermalCondition.Temperature(model.Bottom, _ => 1), ThermalCondition.Temperature(model.Top, _ => 0)];
        return new HeatProblem(mesh) { Degree = model.Method.Degree, Boundaries = unitDrop }.Solve().Outflow(model.Top);

        bool IsLevel(string boundary, double depth) =>
            mesh.Integrate(mesh.BoundaryFacets(boundary), 2, facet => Math.Abs(Depth(facet.Position) - depth)) < 1e-12 * mesh.Area;
    }
}
