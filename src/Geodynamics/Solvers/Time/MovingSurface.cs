namespace Geodynamics;

/// <summary>What a run with a free surface needs of its model.</summary>
/// <param name="Surface">The user's description.</param>
/// <param name="Layer">The layer on the model's own mesh.</param>
/// <param name="Mover">What moves that mesh.</param>
/// <param name="Domain">The layer and its flow on a moved mesh.</param>
/// <param name="Discretise">The equations there.</param>
internal sealed record MovingSurface(
    FreeSurface Surface,
    Layer Layer,
    MeshMover Mover,
    Func<MeshMotion, (Layer, FlowDomain)> Domain,
    Func<MeshMotion, CoupledEquations> Discretise
)
{
    public double VolumeOf(Mesh mesh) =>
        Layer.IsAxisymmetric
            ? mesh.Integrate(3 * mesh.GeometryOrder - 1, point => Layer.Weight(point.Position))
            : mesh.Area;

    /// <summary>The volume that a unit of height adds.</summary>
    public double AreaOf(Mesh mesh) =>
        mesh.Integrate(Mover.Facets, 4 * mesh.GeometryOrder, facet =>
            Layer.Weight(facet.Position) * Layer.Up(facet.Position).Dot(facet.Normal)
        );

    /// <summary>The surface at the start of a run, which may take over that of an earlier one.</summary>
    public SurfaceHistory Begin(double time, SurfaceHistory? earlier)
    {
        var zero = Field.Zero(Mover.Space);
        if (
            earlier is null
            || earlier.Motion.Mesh.Vertices.SequenceEqual(Layer.Mesh.Vertices)
                && earlier.Levels[0].Displacement.Size() > 0
        )
            return SurfaceHistory.From(Mover, new SurfaceLevel(time, zero, zero, VolumeOf(Layer.Mesh)), Layer.Mesh);

        var level = earlier.Levels[0];
        var first = level.Height.Space.Mesh;
        if (!first.Vertices.SequenceEqual(Layer.Mesh.Vertices) || !first.Cells.SequenceEqual(Layer.Mesh.Cells))
            throw new ArgumentException(
                "A free surface can go on only in a model on the mesh that its run started from, or on the "
                    + "state's own Mesh."
            );
        var displacement = new Field(Mover.Space, level.Displacement.Coefficients);
        return SurfaceHistory.From(
            Mover,
            level with
            {
                Height = new Field(Mover.Space, level.Height.Coefficients),
                Displacement = displacement,
            },
            Mover.Displaced(displacement)
        );
    }
}
