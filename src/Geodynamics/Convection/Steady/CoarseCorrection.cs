namespace Geodynamics;

/// <summary>
/// The two-grid method of Brakhage (1960) and Atkinson (1973). A steady step treats flow and heat in turn, so a change r of the temperature
/// is followed by J r, J² r and so on, where J is the step's derivative. Those are smooth, and a coarser mesh sums them far more cheaply.
/// </summary>
/// <param name="solvers">The coarse mesh's solvers, factorised near the solution.</param>
/// <param name="solution">The steady temperature and flow on that mesh.</param>
internal sealed class CoarseCorrection(CoupledSolvers solvers, IReadOnlyList<Field> solution)
{
    private const double Reduction = 0.02;
    private const double Nudge = 1e-6;
    private const int MostDirections = 40;

    // Their images are orthonormal. They are kept, so that later sums need few new ones.
    private readonly List<Direction> directions = [];
    private Field[]? origin;

    /// <summary>Whether a mesh is so much finer that the coarse steps cost little beside its own.</summary>
    public bool PaysOn(Mesh mesh) => mesh.Cells.Count >= 8L * solvers.Model.Mesh.Cells.Count;

    /// <summary>The result of a step on a finer mesh, with what all later steps would add to it.</summary>
    public Field[] Apply(IReadOnlyList<Field> before, IReadOnlyList<Field> after, double tolerance)
    {
        var change = (after[0] - before[0]).TransferTo(solution[0].Space);
        var negligible = Math.Max(Reduction * change.Size(), 0.1 * tolerance * solution[0].Size());

        // The generalised conjugate residual method for (I − J) x = r. The image of the sum is what is left of r, with the other sign.
        var sum = new Direction(Field.Zero(change.Space), Field.Zero(solution[1].Space), -1 * change);
        for (var next = 0; next < directions.Count || (sum.Image.Size() > negligible && Explore(sum.Image)); next++)
            sum = sum.Without(directions[next]);
        return [after[0] + (sum.Temperature - sum.Image - change).TransferTo(after[0].Space), after[1] + sum.Flow.TransferTo(after[1].Space)];
    }

    /// <summary>Follows a change through one step, by a finite difference. Returns whether that gave a new direction.</summary>
    private bool Explore(Field change)
    {
        if (directions.Count == MostDirections || solution[0].Size() == 0)
            return false;
        origin ??= solvers.ImproveSteady(solution, Linearisation.Previous);
        var nudge = Nudge * solution[0].Size() / change.Size() * change;
        var moved = solvers.ImproveSteady([solution[0] + nudge, solution[1]], Linearisation.Previous);
        var direction = new Direction(nudge, moved[1] - origin[1], nudge - (moved[0] - origin[0]));
        foreach (var earlier in directions)
            direction = direction.Without(earlier);
        var length = Math.Sqrt(direction.Image.Dot(direction.Image));
        if (!(length > 1e-3 * Math.Sqrt(nudge.Dot(nudge))))
            return false;
        directions.Add(new(1 / length * direction.Temperature, 1 / length * direction.Flow, 1 / length * direction.Image));
        return true;
    }

    /// <summary>A change x of the temperature, the change of the flow that it drives, and its image (I − J) x.</summary>
    private sealed record Direction(Field Temperature, Field Flow, Field Image)
    {
        /// <summary>This less the multiple of another, with an image of unit length, that leaves the images orthogonal.</summary>
        public Direction Without(Direction unit)
        {
            var overlap = unit.Image.Dot(Image);
            return new(Temperature.Plus(-overlap, unit.Temperature), Flow.Plus(-overlap, unit.Flow), Image.Plus(-overlap, unit.Image));
        }
    }
}
