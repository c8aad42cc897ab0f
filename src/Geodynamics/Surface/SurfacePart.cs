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
        if (
            !first.Vertices.SequenceEqual(mesh.Vertices)
            || !first.Cells.SequenceEqual(mesh.Cells)
            || !first.PeriodicSides.SequenceEqual(mesh.PeriodicSides)
        )
            throw new ArgumentException(
                "A free surface can go on only in a model on the mesh that its run started from, or on the "
                    + "state's own Mesh."
            );

        // The other model may have measured its volume in another geometry.
        var height = level.Height.In(mover.Space);
        level = new SurfaceLevel(
            time,
            height,
            level.Displacement.In(mover.Space),
            mover.VolumeOf(mover.Follow(height).Mesh)
        );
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
            : Begin(mesh, archive.GetTime(), earlier: null);
    }

    /// <summary>The stored heights must have their volume, and the last step must give them under these processes too.</summary>
    public override bool Fits(CoupledEquations equations, History stored)
    {
        var history = stored.Parts.Get<SurfaceHistory>()!;
        var (present, formula, mesh) = (history.Levels[0], stored.Formula, equations.Layer.Mesh);
        var predicted = mover.OnSurface(present.Displacement);
        var gap = present.Height - predicted;
        var slack = 2 * gap.LargestMagnitude * mover.AreaOf(mesh) + stored.Tolerance * present.Volume;
        var hasVolume = Math.Abs(mover.VolumeOf(mesh) - present.Volume) <= slack;
        if (!hasVolume || formula.Order == 0)
            return hasVolume;

        var equation = new SurfaceEquation(surface, mover, equations.Layer, stored.Present.Velocity);
        var past = history.Levels[1..].Select(level => level.Height).Combine(formula.OnPast);
        var lag = 1 / formula.Storage * past - predicted;
        var rates = equation.Deposition(mover.Profile(present.Time, predicted, readings: null));
        var mismatch = equation.Solve(lag, rates, surface.Diffusivity) - gap;
        return mismatch.LargestMagnitude
            <= Math.Sqrt(stored.Tolerance) * lag.LargestMagnitude + ConvergenceTest.RoundOff * layer.Thickness;
    }

    public override void BeforeSolves(Step step)
    {
        var history = step.Parts.Get<SurfaceHistory>()!;
        var trial = step.Trial?.Parts.Get<SurfaceHistory>();
        current = new SurfaceStep(surface, history, step.Formula, trial);

        var deposition = surface.HasProcesses ? (trial ?? history).Deposition : null;
        step.MoveMesh(current.Motion, new MovingDomain(() => domainAt(current.Halfway()), mover.Facets, deposition));

        // An extrapolated flow would ring where the restraint is strong.
        step.State = Expecting(step, step.State.With(FieldName.Flow, step.Levels[0].Flow))
            .With(FieldName.Flow, step.State.Flow);
    }

    public override Snapshot Expecting(Step step, Snapshot state)
    {
        var equation = new SurfaceEquation(surface, mover, step.Equations.Layer, state.Velocity);
        var distance = equation.Solve(current!.Motion.Lag, Field.Zero(mover.Space), diffusivity: 0);
        return state.Restrained(state.Drag, new Restraint(state.Flow, distance));
    }

    public override void AfterFlow(Step step)
    {
        var history = current!.Finish(step.Equations.Layer, step.State.Velocity, step.Equations.Laws.Readings);
        var crossed = step.Resolution == 0 ? 0 : StepControl.CrossingRate(step.State.Velocity) * step.Duration;
        step.Parts = step.Parts.With(history with { Crossed = step.Parts.Get<SurfaceHistory>()!.Crossed + crossed });
    }

    /// <summary>The error of the heights against the relief, whether the flow or a process has moved them.</summary>
    public override StepError Error(Step step, StepFormula formula)
    {
        Field[] heights = [.. step.Parts.Get<SurfaceHistory>()!.Levels.Select(level => level.Height)];
        var error = RootMeanSquare(current!.MissedDeposition!.Values);
        if (formula.Order > 0)
            error += formula.ErrorOfValue(weights => RootMeanSquare(heights.Combine(weights).Values));
        var profile = mover.Profile(step.Time, heights[0], readings: null).Heights;
        var relief = Math.Max(profile.Max() - profile.Min(), (heights[0] - heights[^1]).LargestMagnitude);

        // Tracers that change their cells shake the surface, however low its relief is.
        var crossed = step.Parts.Get<SurfaceHistory>()!.Crossed;
        var least = Math.Max(Math.Min(1, crossed) * step.Resolution, FieldMeasures.RoundOffRange * layer.Thickness);
        return StepError.Of("the surface", error - step.Uncertainty, Math.Max(relief, least));

        double RootMeanSquare(double[] values) => Math.Sqrt(mover.Dofs.Average(dof => values[dof] * values[dof]));
    }

    public override IEnumerable<Func<double, double[]>> Forcing(Step step, Func<double, Field> temperature)
    {
        var height = step.Parts.Get<SurfaceHistory>()!.Levels[0].Height;
        if (surface.Deposition is { } deposition)
            yield return time => [.. deposition(mover.Profile(time, height, step.Equations.Laws.Readings))];
    }
}
