using System.Collections.Immutable;

namespace Geodynamics;

// Values that change, and paths that are recorded.
public sealed partial class Tracers
{
    internal const int TracersPerTask = 4096;

    // About so many tracers stand for all, where their laws are checked.
    private const int WitnessCount = 500;

    // Its multiples fill the unit interval most evenly.
    internal const double GoldenSection = 0.6180339887498949;

    /// <summary>
    /// The path of each followed tracer, with a point for each state of a run. It ends where the tracer leaves the
    /// mesh.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<PathSample>> Paths =>
        Array.ConvertAll(Followed, path => (IReadOnlyList<PathSample>)path.Points);

    /// <summary>For each path, the index of its tracer, or −1 once that has left.</summary>
    internal (int Tracer, ImmutableList<PathSample> Points)[] Followed { get; init; } = [];

    /// <summary>These tracers and one more at each of some positions, whose paths a run records. Those have no mass.</summary>
    /// <exception cref="ArgumentException">One is outside the mesh.</exception>
    public Tracers Following(params IEnumerable<Vector2D> positions)
    {
        var added = At(Mesh, positions).Carrying(carried);
        var paths = Enumerable.Range(0, added.Count).Select(tracer => (tracer, ImmutableList<PathSample>.Empty));
        return JoinedBy(
            new Tracers(added, Mesh, added.positions, added.cells, added.values, masses: new double[added.Count])
            {
                Followed = [.. paths],
            }
        );
    }

    /// <summary>These and then some others with the same compositions, whose paths go on too.</summary>
    private Tracers JoinedBy(Tracers others)
    {
        double[][] joined = [.. values.Zip(others.values, (own, more) => (double[])[.. own, .. more])];
        var paths = others.Followed.Where(path => path.Tracer >= 0).Select(path => (Count + path.Tracer, path.Points));
        return new Tracers(
            this,
            Mesh,
            [.. positions, .. others.positions],
            [.. cells, .. others.cells],
            joined,
            masses: [.. masses, .. others.masses]
        )
        {
            Followed = [.. Followed, .. paths],
        };
    }

    /// <summary>These with a point of this time at the end of each path that goes on.</summary>
    internal Tracers Recorded(double time, Field temperature, Func<Field> pressure)
    {
        return Followed.Length == 0
            ? this
            : new Tracers(this, Mesh, positions, cells, values)
            {
                Followed =
                [
                    .. Followed.Select(path =>
                        path.Tracer < 0 ? path : (path.Tracer, Extend(path.Tracer, path.Points))
                    ),
                ],
            };

        ImmutableList<PathSample> Extend(int tracer, ImmutableList<PathSample> points)
        {
            var point = Mesh.PointAt(LocationOf(tracer));
            var earlier = points is [.., var last] && last.Time >= time ? points.RemoveAt(points.Count - 1) : points;
            return earlier.Add(
                new PathSample(time, positions[tracer], temperature.Value(point), pressure().Value(point))
            );
        }
    }

    /// <summary>These after their rates have acted, by the midpoint rule, for a time that is given for each tracer.</summary>
    internal Tracers AfterRates(Surroundings surroundings, Func<int, double> duration) =>
        Change(
            composition => composition.Rate,
            surroundings,
            (tracer, start, present, evaluate) =>
            {
                foreach (var share in (ReadOnlySpan<double>)[0.5, 1])
                {
                    foreach (var (index, rate) in evaluate())
                        present[index] = start[index] + share * duration(tracer) * rate;
                }
            }
        );

    internal Tracers AfterRules(Surroundings surroundings) =>
        Change(
            composition => composition.Rule,
            surroundings,
            (_, _, present, evaluate) =>
            {
                foreach (var (index, value) in evaluate())
                    present[index] = value;
            }
        );

    /// <summary>Some tracers that stand for all, evenly spaced through their list.</summary>
    internal Tracers Witnesses()
    {
        var stride = Math.Max(1, Count / WitnessCount);
        return new Tracers(
            this,
            Mesh,
            Pick(positions),
            Pick(cells),
            Array.ConvertAll(values, Pick),
            masses: Pick(masses)
        )
        {
            Followed = [],
        };

        T[] Pick<T>(T[] all) => [.. Enumerable.Range(0, Count / stride).Select(index => all[index * stride])];
    }

    /// <summary>A law of a composition at the witnesses. Some fields stand in for their values.</summary>
    internal double[] Evaluate(
        Composition composition,
        Func<TracerState, double> law,
        Surroundings surroundings,
        (Composition Composition, Field Field)[] replaced
    )
    {
        return AtWitnesses(
            (_, place, own) =>
            {
                foreach (var (other, field) in replaced)
                    own[IndexOf(other)] = field.Value(place.Location);
                return law(
                    new TracerState(surroundings, carried, own, place.Location, place.Position, IndexOf(composition))
                );
            }
        );
    }

    /// <summary>
    /// How far a rate departs from its chord on the way that the witnesses have come, through its position alone. Each
    /// looks at another share of its way, since tracers on a lattice could all step over the same narrow zone.
    /// </summary>
    internal double BendOfRate(Composition composition, Surroundings surroundings, Func<Location, Vector2D> way)
    {
        return AtWitnesses(Departure).Average();

        double Departure(int witness, Arrival place, double[] own)
        {
            var (share, whole) = ((witness + 1) * GoldenSection % 1, way(place.Location));
            return Math.Abs(RateBack(share) - double.Lerp(RateBack(0), RateBack(1), share));

            double RateBack(double back)
            {
                var position = Mesh.Walk(place.Location.Cell, place.Position - back * whole).Position;
                var state = new TracerState(surroundings, carried, own, place.Location, position, IndexOf(composition));
                return composition.RequireFinite(composition.Rate!(state), position);
            }
        }
    }

    /// <summary>These with other values of some compositions.</summary>
    internal Tracers With(IEnumerable<(Composition Composition, double[] Values)> changes)
    {
        double[][] changed = [.. values];
        foreach (var (composition, list) in changes)
            changed[IndexOf(composition)] = list;
        return new Tracers(this, Mesh, positions, cells, changed) { IsAsSeeded = false };
    }

    /// <summary>A quantity at the place of each tracer.</summary>
    internal T[] Sample<T>(Func<Location, T> quantity)
    {
        var found = new T[Count];
        Parallelism.For(Count, TracersPerTask, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (first, end) =>
        {
            for (var tracer = first; tracer < end; tracer++)
                found[tracer] = quantity(LocationOf(tracer));
        });
        return found;
    }

    /// <summary>A quantity of the index, the place and the values of each witness.</summary>
    private double[] AtWitnesses(Func<int, Arrival, double[], double> quantity)
    {
        var few = Witnesses();
        return [.. Enumerable.Range(0, few.Count).Select(At)];

        double At(int witness) =>
            quantity(
                witness,
                Mesh.Walk(few.cells[witness], few.positions[witness]),
                Array.ConvertAll(few.values, list => list[witness])
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Location LocationOf(int tracer) => Mesh.Walk(cells[tracer], positions[tracer]).Location;

    /// <summary>
    /// Updates each tracer's values, given those at the start. All laws are evaluated before any value changes, so
    /// their order does not matter.
    /// </summary>
    private Tracers Change(
        Func<Composition, Func<TracerState, double>?> law,
        Surroundings surroundings,
        Action<int, double[], double[], Func<(int Index, double Result)[]>> update
    )
    {
        int[] changing = [.. Enumerable.Range(0, values.Length).Where(index => law(carried[index]) is not null)];
        if (changing.Length == 0)
            return this;

        var laws = Array.ConvertAll(changing, index => law(carried[index])!);
        var changed = Array.ConvertAll(changing, _ => new double[Count]);
        Parallelism.For(Count, TracersPerTask, (first, last) =>
        {
            var start = new double[values.Length];
            var present = new double[values.Length];
            var results = new (int, double)[changing.Length];
            var place = default(Arrival);
            var evaluate = Evaluate;
            for (var tracer = first; tracer < last; tracer++)
            {
                for (var index = 0; index < values.Length; index++)
                    start[index] = present[index] = values[index][tracer];
                place = Mesh.Walk(cells[tracer], positions[tracer]);
                update(tracer, start, present, evaluate);
                for (var slot = 0; slot < changing.Length; slot++)
                    changed[slot][tracer] = carried[changing[slot]]
                        .RequireFinite(present[changing[slot]], place.Position);
            }

            (int, double)[] Evaluate()
            {
                for (var slot = 0; slot < changing.Length; slot++)
                {
                    var state = new TracerState(
                        surroundings,
                        carried,
                        present,
                        place.Location,
                        place.Position,
                        changing[slot]
                    );
                    var result = laws[slot](state);
                    results[slot] = (changing[slot], carried[changing[slot]].RequireFinite(result, place.Position));
                }

                return results;
            }
        });
        return With(changing.Select(index => carried[index]).Zip(changed));
    }
}
