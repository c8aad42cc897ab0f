namespace FemCore;

/// <summary>One integrand of a form, with a thread's walker over its cells or facets.</summary>
internal abstract class FormPart(Walker walker)
{
    public Walker Walker => walker;

    /// <summary>The integrands that a form has, for one thread.</summary>
    public static FormPart[] Of(Form form, FunctionSpace space, Patches patches, bool withThirds)
    {
        var mesh = space.Mesh;
        var degree = form.QuadratureDegree ?? 2 * space.Degree;
        var components = space.Components.Count;
        FormPart?[] parts =
        [
            form.Cells is null ? null : new OnCells(InCells(), form.Cells, patches),
            Along(form.InteriorFacets, onBoundary: false),
            Along(form.BoundaryFacets, onBoundary: true),
        ];
        return [.. parts.OfType<FormPart>()];

        OnFacets? Along(FacetForm? integrand, bool onBoundary) =>
            integrand is null
                ? null
                : new OnFacets(new FacetWalker(mesh, degree, components, onBoundary, withThirds), integrand, patches);

        CellWalker InCells() =>
            form.CellPoints is { } points
                ? new CellWalker(mesh, points, components, withThirds)
                : new CellWalker(mesh, degree, components, withThirds);
    }

    /// <summary>The first of a patch's items; those of the next patch follow.</summary>
    public abstract int Start(int patch);

    /// <summary>Moves to an item, and returns the number of its local matrix in a <see cref="MatrixLayout"/>.</summary>
    public abstract int MoveTo(int item);

    /// <summary>Calls the integrand at a range of the present item's points.</summary>
    /// <exception cref="ThirdsWantedException">It asked for third derivatives, which this walker lacks.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(LocalSystem local, int first, int end)
    {
        EvaluatePoints(local, first, end);
        if (walker.Tape.LacksThirds)
            throw new ThirdsWantedException();
    }

    protected abstract void EvaluatePoints(LocalSystem local, int first, int end);

    private sealed class OnCells(CellWalker cells, CellForm form, Patches patches) : FormPart(cells)
    {
        public override int Start(int patch) => patches.CellStarts[patch];

        public override int MoveTo(int item)
        {
            cells.MoveTo(patches.Cells[item]);
            return item;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void EvaluatePoints(LocalSystem local, int first, int end)
        {
            for (var point = first; point < end; point++)
            {
                cells.Select(point);
                local.BeginPoint(point);
                form(cells.Point, local);
                local.EndPoint(cells.Weights[point]);
            }
        }
    }

    private sealed class OnFacets(FacetWalker facets, FacetForm form, Patches patches) : FormPart(facets)
    {
        public override int Start(int patch) =>
            (facets.Point.IsBoundary ? patches.BoundaryStarts : patches.InteriorStarts)[patch];

        public override int MoveTo(int item)
        {
            var (facet, local) = facets.Point.IsBoundary
                ? (patches.BoundaryFacets[item], patches.BoundaryCells[item])
                : (patches.InteriorFacets[item], patches.Cells.Length + item);
            facets.MoveTo(facet);
            return local;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void EvaluatePoints(LocalSystem local, int first, int end)
        {
            for (var point = first; point < end; point++)
            {
                facets.Select(point);
                local.BeginPoint(point);
                form(facets.Point, local);
                local.EndPoint(facets.Weights[point]);
            }
        }
    }
}

/// <summary>Tells the assembler to start again, with room for third derivatives. It never reaches a user.</summary>
internal sealed class ThirdsWantedException : InvalidOperationException;
