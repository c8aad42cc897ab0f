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

    /// <summary>A flat start, or the surface that an earlier run has left.</summary>
    public override PartState Begin(Mesh mesh, double time, History? earlier)
    {
        if (earlier?.Parts.Get<SurfaceHistory>()?.Levels[0] is not { } level)
            return StartAbove(mesh, time, Field.Zero(mover.Space));
        if (earlier.Parts.Motion!.Mesh.Vertices.SequenceEqual(mesh.Vertices) && level.Displacement.LargestMagnitude > 0)
            return StartAbove(mesh, time, (level.Height - level.Displacement).In(mover.Space));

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
        if (!archive.Has("surface/0/height") || !mesh.Cells.SequenceEqual(stored.Cells))
            return Begin(mesh, archive.GetTime(), earlier: null);

        var displacement = archive.GetField("surface/0/displacement", mover.Space);
        return displacement.LargestMagnitude > 0 && mesh.Vertices.SequenceEqual(stored.Vertices)
            ? StartAbove(mesh, archive.GetTime(), archive.GetField("surface/0/height", mover.Space) - displacement)
            : SurfaceHistory.Read(archive, mover, layer);
    }

    /// <summary>The mesh is about to follow the first flow, which the heat flux of the start must know.</summary>
    public override History AfterFirstFlow(CoupledEquations equations, History start)
    {
        var history = start.Parts.Get<SurfaceHistory>()!;
        var velocity = start.Present.Velocity;
        var upward = Field.Interpolate(mover.Space.On(velocity.Mesh), point =>
            velocity.Value(point).Dot(layer.Up(point.Position))
        );
        var motion = history.Motion with { Rise = mover.OnSurface(upward) };
        return start with
        {
            Parts = start.Parts.With(new SurfaceHistory(mover, history.Levels, motion, history.Deposition)),
        };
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
        Field[] earlier = [.. history.Levels[1..].Select(level => level.Height)];
        var lag = 1 / formula.Storage * earlier.Combine(formula.OnPast) - predicted;
        var expected = earlier.Length > 1 ? earlier.Combine(formula.Through(2, present.Time)) : predicted;
        var rates = equation.Deposition(mover.Profile(present.Time, expected, readings: null));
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

    public override IEnumerable<Func<double, double[]>> Forcing(Step step, Func<double, Snapshot> state)
    {
        var height = step.Parts.Get<SurfaceHistory>()!.Levels[0].Height;
        if (surface.Deposition is { } deposition)
            yield return time => [.. deposition(mover.Profile(time, height, step.Equations.Laws.Readings))];
    }

    public override Passage? PassageOf(Step step, History start)
    {
        if (surface.Deposition is not { } deposition)
            return null;

        var first = start.Parts.Get<SurfaceHistory>()!.Levels[0].Height;
        var change = step.Parts.Get<SurfaceHistory>()!.Levels[0].Height - first;
        var size = Math.Max(first.LargestMagnitude, (first + change).LargestMagnitude);
        return new Passage(size > 0 ? change.LargestMagnitude / size : 0, share =>
            [.. deposition(mover.Profile(step.Time, first.Plus(share, change), readings: null))]
        );
    }

    /// <summary>A start on the model's own mesh. A moved one lies at the predicted heights, a gap below the solved ones.</summary>
    private SurfaceHistory StartAbove(Mesh mesh, double time, Field gap)
    {
        var height = mover.OnSurface(gap);
        var volume = mover.VolumeOf(height.LargestMagnitude > 0 ? mover.Follow(height).Mesh : mesh);
        return SurfaceHistory.From(mover, new SurfaceLevel(time, height, Field.Zero(mover.Space), volume), mesh);
    }
}
