namespace Geodynamics;

/// <summary>
/// A free surface's share of a run. Before the solves it moves the mesh to the predicted heights, and after them the
/// flow gives the true ones.
/// </summary>
/// <param name="surface">The user's description.</param>
/// <param name="layer">The layer on the model's own mesh.</param>
/// <param name="top">The name of the surface.</param>
/// <param name="domainAt">The flow's domain on a moved mesh.</param>
internal sealed class SurfacePart(FreeSurface surface, Layer layer, string top, Func<MeshMotion, FlowDomain> domainAt)
    : StepPart
{
    private readonly MeshMover mover = new(layer, top);
    private SurfaceStep? current;

    public override bool NeedsTrialStep => true;

    /// <summary>A flat start, or the surface that an earlier run has left, unless this model's mesh has its shape.</summary>
    public override PartState Begin(Mesh mesh, double time, PartStates? earlier)
    {
        var zero = Field.Zero(mover.Space);
        var level = earlier?.Get<SurfaceHistory>()?.Levels[0];
        if (
            level is null
            || (earlier!.Motion!.Mesh.Vertices.SequenceEqual(mesh.Vertices) && level.Displacement.LargestMagnitude > 0)
        )
            return SurfaceHistory.From(mover, new SurfaceLevel(time, zero, zero, mover.VolumeOf(mesh)), mesh);

        var first = level.Height.Space.Mesh;
        if (!first.Vertices.SequenceEqual(mesh.Vertices) || !first.Cells.SequenceEqual(mesh.Cells))
            throw new ArgumentException(
                "A free surface can go on only in a model on the mesh that its run started from, or on the "
                    + "state's own Mesh."
            );

        level = level with { Height = level.Height.In(mover.Space), Displacement = level.Displacement.In(mover.Space) };
        return SurfaceHistory.From(mover, level, layer.Displaced(level.Displacement));
    }

    /// <summary>A model whose mesh is the one to which the stored surface has moved starts anew from that.</summary>
    public override PartState Read(Archive archive, Mesh mesh)
    {
        var stored = archive.GetMesh();
        var hasMoved = archive.Get<double>("surface/0/displacement").Any(rise => rise != 0);
        var goesOn =
            mesh.Cells.SequenceEqual(stored.Cells) && !(hasMoved && mesh.Vertices.SequenceEqual(stored.Vertices));
        return goesOn && archive.Has("surface/0/height")
            ? SurfaceHistory.Read(archive, mover, layer)
            : Begin(mesh, archive.Get<double>("history/times")[0], earlier: null);
    }

    /// <summary>The rate at which the weight of the surface would stop the flow.</summary>
    public override double RelaxationRate(CoupledEquations equations, MaterialTable table)
    {
        var flow = equations.Momentum.FlowIn(table);
        var power = flow.Mesh.Integrate(mover.Facets, equations.Momentum.QuadratureDegree, facet =>
            layer.Weight(facet.Position)
            * SurfaceLoad.Weight(table, facet)
            * Math.Pow(flow.Velocity.Value(facet.Here).Dot(facet.Normal), 2)
        );
        return flow.Dissipation > 0 ? power / flow.Dissipation : 0;
    }

    public override void BeforeSolves(Step step)
    {
        var history = step.Parts.Get<SurfaceHistory>()!;
        var trial = step.Trial?.Parts.Get<SurfaceHistory>();
        current = new SurfaceStep(surface, history, step.Levels, step.Time, trial);

        var deposition = surface.HasProcesses ? (trial ?? history).Deposition : null;
        step.MoveMesh(current.Motion, new MovingDomain(() => domainAt(current.Halfway()), mover.Facets, deposition));
    }

    public override void AfterFlow(Step step) =>
        step.Parts = step.Parts.With(current!.Finish(step.Equations.Layer, step.State.Velocity, TimeStep.KeptLevels));
}
