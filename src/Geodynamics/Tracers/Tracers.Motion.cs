namespace Geodynamics;

// How tracers move, turn, leave and enter.
public sealed partial class Tracers
{
    /// <summary>Moves them through a steady velocity, in one step.</summary>
    public Tracers Advect(VectorField velocity, double duration, RungeKutta method = RungeKutta.Third) =>
        Advect(velocity, velocity, duration, method);

    /// <summary>
    /// Moves them in one step, on all threads, through a velocity that changes linearly from one field to another.
    /// Unless their number is kept within bounds, none is lost: one that overshoots a wall is mirrored back, and one
    /// that leaves by an outlet enters anew at an
    /// inlet. A negative duration traces them back.
    /// </summary>
    public Tracers Advect(VectorField start, VectorField end, double duration, RungeKutta method = RungeKutta.Third) =>
        Advect(new AdvectionStep(start, end, duration, method));

    internal Tracers Advect(AdvectionStep advection)
    {
        advection.RequireFit(Mesh);
        var step = new TracerStep(
            advection.Relative(advection.Start).Prepared(),
            advection.Relative(advection.Middle ?? VectorField.Blend(advection.Start, advection.End, 0.5)).Prepared(),
            advection.Relative(advection.End).Prepared(),
            advection.Duration,
            advection.Method
        );
        var inlets = new Lazy<Inlets>(() => new Inlets(advection, DensityAt));
        var moved = HugePages.Allocate<Vector2D>(Count);
        var newCells = HugePages.Allocate<int>(Count);
        var turns = new double[carried.Any(composition => composition.Tensor is not null) ? Count : 0];
        var exits = new List<int>();
        Parallelism.For(Count, TracerStep.Batch, (first, last) =>
        {
            cells.AsSpan(first..last).CopyTo(newCells.AsSpan(first));
            step.Move(
                positions.AsSpan(first..last),
                moved.AsSpan(first..last),
                newCells.AsSpan(first..last),
                turns.Length == 0 ? [] : turns.AsSpan(first..last),
                (index, facet) =>
                {
                    if (!inlets.Value.IsOutlet(facet))
                        return;
                    lock (exits)
                        exits.Add(first + index);
                }
            );
        });

        exits.Sort();
        var arrived = new Tracers(this, Mesh, moved, newCells, values)
        {
            Followed = [.. Followed.Select(path => exits.BinarySearch(path.Tracer) >= 0 ? (-1, path.Points) : path)],
            IsAsSeeded = false,
        };
        var turned = turns.Length == 0 ? arrived : arrived.Turned(this, turns, advection);
        var inflow = InflowValues(advection, inlets);
        if (Population is not { } bounds)
            return turned.Recycle(exits, inlets, inflow);

        (Arrival Place, double Mass)[] entrants = [.. inlets.Value.Entrants(bounds.Mean, tracerCount: Count)];
        return turned.Replace(exits, entrants, (index, entrant) => inflow(index, entrants[entrant].Place)).Balanced();
    }

    /// <summary>What gives an entering tracer its value of the composition with an index.</summary>
    private Func<int, Arrival, double> InflowValues(AdvectionStep advection, Lazy<Inlets> inlets)
    {
        var fields = new Field?[values.Length];
        return (index, entry) =>
            carried[index] == SplitRates.Share ? inlets.Value.AgeAt(entry)
            : carried[index] == SplitRates.TimeInside ? inlets.Value.AgeAt(entry) * advection.Duration
            : carried[index].IsHidden ? (fields[index] ??= Project(carried[index])).Value(entry.Location)
            : carried[index].InflowValue(entry.Position, advection.EntryTime(inlets.Value.AgeAt(entry)));
    }

    /// <summary>
    /// Puts those that have left back at an inlet, with their masses. Without an inlet they stay, but have no
    /// mass any more. It writes to this set's positions, which nobody has seen yet.
    /// </summary>
    private Tracers Recycle(List<int> exits, Lazy<Inlets> inlets, Func<int, Arrival, double> inflow)
    {
        if (exits.Count == 0)
            return this;
        if (!inlets.Value.HasInflow)
        {
            double[] left = [.. masses];
            exits.ForEach(tracer => left[tracer] = 0);
            return Weighing(left);
        }

        var renewed = Array.ConvertAll(values, list => list.ToArray());
        foreach (var tracer in exits)
        {
            var entry = inlets.Value.Reenter(tracer, LocationOf(tracer));
            positions[tracer] = entry.Position;
            cells[tracer] = entry.Location.Cell;
            for (var index = 0; index < renewed.Length; index++)
                renewed[index][tracer] = inflow(index, entry);
        }

        return new Tracers(this, Mesh, positions, cells, renewed);
    }

    /// <summary>
    /// Turns the tensors by the mean of the spins at both ends of each path, and by any seam that it has crossed.
    /// </summary>
    private Tracers Turned(Tracers before, double[] atSeams, AdvectionStep advection)
    {
        var first = before.Sample(Spin(advection.Start));
        var last = Sample(Spin(advection.End));
        var changes = new List<(Composition, double[])>();
        foreach (var tensor in carried.Select(composition => composition.Tensor).OfType<TensorComposition>().Distinct())
        {
            double[][] parts = [.. tensor.Components.Select(component => values[IndexOf(component)].ToArray())];
            for (var tracer = 0; tracer < Count; tracer++)
            {
                var (sin, cos) = Math.SinCos(advection.Duration * (first[tracer] + last[tracer]) + 2 * atSeams[tracer]);
                var mean = (parts[0][tracer] + parts[2][tracer]) / 2;
                var stretching = parts[0][tracer] - mean;
                var turned = cos * stretching - sin * parts[1][tracer];
                parts[1][tracer] = sin * stretching + cos * parts[1][tracer];
                parts[0][tracer] = mean + turned;
                parts[2][tracer] = mean - turned;
            }

            changes.AddRange(tensor.Components.Zip(parts));
        }

        return With(changes);

        Func<Location, double> Spin(VectorField velocity)
        {
            var pieces = LinearPieces.Of(Mesh, 2 * velocity.Degree + 2, point =>
                (velocity.Gradient(point).YX - velocity.Gradient(point).XY) / 2
            );
            return at => pieces[at];
        }
    }
}
