namespace Geodynamics;

// Changes to all tracers at once. A run takes them by ConvectionState.WithTracers, or by its model's TracerEdit.
public sealed partial class Tracers
{
    /// <summary>Whether a user has edited them since they came from a run, or were seeded.</summary>
    private bool IsEdited { get; init; }

    /// <summary>These with other values of a composition.</summary>
    /// <param name="composition">One that they carry.</param>
    /// <param name="value">Gives the new value of the tracer with an index.</param>
    public Tracers WithValues(Composition composition, Func<int, double> value)
    {
        ArgumentNullException.ThrowIfNull(composition);
        double[] changed =
        [
            .. positions.Select((position, tracer) => composition.RequireFinite(value(tracer), position)),
        ];
        return With([(composition, changed)]).AsEdited();
    }

    /// <summary>These with other masses.</summary>
    /// <param name="mass">Gives the new mass of the tracer with an index, from 0.</param>
    public Tracers WithMasses(Func<int, double> mass) =>
        Weighing([.. positions.Select((position, tracer) => RequireMass(mass(tracer), position))]).AsEdited();

    /// <summary>These at other places, with their masses and their values.</summary>
    /// <param name="position">Gives the new position of the tracer with an index.</param>
    /// <exception cref="ArgumentException">One is outside the mesh; the message names it.</exception>
    public Tracers WithPositions(Func<int, Vector2D> position)
    {
        Vector2D[] moved = [.. Enumerable.Range(0, Count).Select(position)];
        int[] found =
        [
            .. moved.Select((place, tracer) => place == positions[tracer] ? cells[tracer] : CellOf(place, tracer)),
        ];
        return new Tracers(this, Mesh, moved, found, values).AsEdited();
    }

    /// <summary>These without some. The others keep their order.</summary>
    /// <param name="isRemoved">Picks the tracers by their indices.</param>
    public Tracers Without(Func<int, bool> isRemoved) => Dropping(isRemoved).AsEdited();

    /// <summary>These and then some new ones, which start with the values of the nearest old ones.</summary>
    /// <exception cref="ArgumentException">One is outside the mesh; the message names it.</exception>
    public Tracers Adding(IEnumerable<(Vector2D Position, double Mass)> tracers)
    {
        (Arrival Place, double Mass)[] added =
        [
            .. tracers.Select(
                (tracer, index) =>
                    (
                        Mesh.Walk(CellOf(tracer.Position, Count + index), tracer.Position),
                        RequireMass(tracer.Mass, tracer.Position)
                    )
            ),
        ];
        var parents = NearestTo(added.Select(tracer => tracer.Place));
        return Replace([], added, (index, tracer) => values[index][parents[tracer]]).AsEdited();
    }

    /// <summary>The same number of tracers with all that a part of the model has changed.</summary>
    internal Tracers Rebuilt(Vector2D[] newPositions, int[] newCells, double[] newMasses, double[][] newValues) =>
        new(this, Mesh, newPositions, newCells, newValues, masses: newMasses) { IsAsSeeded = false };

    /// <summary>The index of the tracer that is nearest to each of some places.</summary>
    internal int[] NearestTo(IEnumerable<Arrival> places)
    {
        var members = new CellMembers(Mesh, cells);
        return [.. places.Select(place => Nearest(members.Around(place.Location.Cell), place.Position))];
    }

    /// <summary>An edit of these as a run goes on with it.</summary>
    /// <exception cref="ArgumentException">It was not made from these, or it has emptied a cell.</exception>
    internal Tracers Accepting(Tracers edited)
    {
        ArgumentNullException.ThrowIfNull(edited);
        if (edited.Mesh != Mesh || !edited.carried.SequenceEqual(carried) || edited.Source != Source)
            throw new ArgumentException(
                "An edit must be made from the state's own Tracers, and keep their mesh and their compositions. To seed "
                    + "anew or to carry others, evolve the state in a model that has those."
            );

        var (before, after) = (MassesByCell(), edited.MassesByCell());
        var emptied = Enumerable
            .Range(0, before.Length)
            .FirstOrDefault(cell => before[cell] > 0 && after[cell] == 0, -1);
        if (emptied >= 0 && edited.Population is null)
            throw new ArgumentException(
                $"The edit leaves the cell around {Mesh.Geometry.Centroid(emptied)} without a tracer. Add one there, or "
                    + "keep the tracers' number within bounds, which splits a neighbour."
            );
        return edited.WeighedBy(Density).SeededAs(Source!).Balanced();
    }

    private static double RequireMass(double mass, Vector2D position) =>
        mass is >= 0 and < double.PositiveInfinity
            ? mass
            : throw new ArgumentException(
                Invariant($"A tracer's mass must be finite and not negative, but it is {mass} at {position}.")
            );

    private Tracers AsEdited() => new(this, Mesh, positions, cells, values) { IsEdited = true, IsAsSeeded = false };

    private int CellOf(Vector2D position, int tracer) =>
        (position.IsFinite ? Mesh.Locate(position) : null)?.Cell
        ?? throw new ArgumentException(
            Invariant($"The edit puts tracer {tracer} at {position}, which is outside the mesh.")
        );

    private double[] MassesByCell()
    {
        var sums = new double[Mesh.Cells.Count];
        for (var tracer = 0; tracer < Count; tracer++)
            sums[cells[tracer]] += masses[tracer];
        return sums;
    }
}
