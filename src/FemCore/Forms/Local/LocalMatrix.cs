using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Builds the matrix of one cell or facet. Each term is the outer product of two rows of shape function values. The
/// terms are only noted at each quadrature point; their rows are then evaluated and multiplied out in tight loops.
/// </summary>
internal sealed unsafe class LocalMatrix
{
    private const int Lanes = 8;
    private const int RowsAtOnce = 4;

    private readonly Walker walker;
    private readonly ShapeTape tape;
    private readonly int size;
    private readonly int vectors;
    private readonly StencilBasis basis;
    private readonly AlignedArray<double> entries;

    // For each shape in the terms: its place on the tape, its point, a copy of its recipe, and its values over the
    // stencil.
    private int[] places = new int[32],
        points = new int[32];
    private AlignedArray<Jet> recipes;
    private AlignedArray<Vector512<double>> rows;
    private Term[] terms = new Term[32];
    private int shapeCount,
        termCount,
        firstShapeOfPoint,
        point;

    public LocalMatrix(Walker walker, FunctionSpace space, Stencil stencil)
    {
        this.walker = walker;
        tape = walker.Tape;
        size = stencil.Size;
        vectors = (stencil.Size + Lanes - 1) / Lanes;
        basis = new StencilBasis(walker, space, stencil, vectors);
        entries = new AlignedArray<double>(Stride * Stride);
        recipes = new AlignedArray<Jet>(places.Length * tape.RecipeLength);
        rows = new AlignedArray<Vector512<double>>(places.Length * vectors);
    }

    /// <summary>By test function, then trial function.</summary>
    public Span<double> Entries => entries.Span;

    public int Stride => vectors * Lanes;

    /// <summary>Whether every term was symmetric by the way in which it was written.</summary>
    public bool IsPlainlySymmetric { get; private set; }

    public void Begin()
    {
        shapeCount = 0;
        termCount = 0;
        IsPlainlySymmetric = true;
    }

    public void Select(int index)
    {
        point = index;
        firstShapeOfPoint = shapeCount;
    }

    // Inlined, this would crowd the residual's arithmetic out of a form's registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Add(double coefficient, int trial, int test, bool mirrored)
    {
        var weight = coefficient * walker.Weights[point];
        var trialRow = RowOf(trial);
        var testRow = test == trial ? trialRow : RowOf(test);
        terms[termCount++] = new Term(weight, trialRow, testRow);
        if (mirrored)
            terms[termCount++] = new Term(weight, testRow, trialRow);
        else if (trial != test)
            IsPlainlySymmetric = false;
        if (Math.Max(termCount, shapeCount) + 2 > terms.Length)
            Grow();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(bool lowerTriangleOnly)
    {
        for (var slot = 0; shapeCount > 0 && slot < tape.Slots; slot++)
        {
            var weights = recipes.Span[slot..(shapeCount * tape.RecipeLength)];
            walker
                .Samplers[slot < tape.Components ? 0 : 1]
                .ToReference(weights, tape.RecipeLength, tape.UsesHessians, points);
            basis.Combine(slot, weights, points, rows.Span, fromZero: slot == 0);
        }

        for (var slot = 0; shapeCount > 0 && tape.HasThirds && slot < tape.Slots; slot++)
            basis.AddThirds(
                slot,
                recipes.Span[(tape.Slots + slot)..(shapeCount * tape.RecipeLength)],
                points,
                rows.Span
            );
        Multiply(lowerTriangleOnly);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(bool lowerTriangleOnly)
    {
        fixed (Vector512<double>* values = &rows[0])
        fixed (Term* first = terms)
        fixed (double* target = Entries)
        {
            var end = first + termCount;
            for (nint i = 0, count = vectors; i < size; i += RowsAtOnce)
            {
                for (nint j = 0; j < (lowerTriangleOnly ? i / Lanes + 1 : count); j++)
                {
                    Vector512<double> a = default,
                        b = default,
                        c = default,
                        d = default;
                    for (var term = first; term < end; term++)
                    {
                        var trial = Simd.Broadcast(&term->Weight) * values[term->Trial + j];
                        var test = (double*)(values + term->Test) + i;
                        a = Simd.MultiplyAdd(Simd.Broadcast(test), trial, a);
                        b = Simd.MultiplyAdd(Simd.Broadcast(test + 1), trial, b);
                        c = Simd.MultiplyAdd(Simd.Broadcast(test + 2), trial, c);
                        d = Simd.MultiplyAdd(Simd.Broadcast(test + 3), trial, d);
                    }

                    var block = (Vector512<double>*)target + i * count + j;
                    block[0] = a;
                    block[count] = b;
                    block[2 * count] = c;
                    block[3 * count] = d;
                }
            }
        }
    }

    /// <summary>
    /// Where the values of a shape will start among the rows. A shape that is used twice at a point is noted once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int place)
    {
        var shape = firstShapeOfPoint;
        var count = shapeCount;
        while (shape < count && places[shape] != place)
            shape++;
        if (shape == count)
        {
            places[shape] = place;
            points[shape] = point;
            shapeCount = count + 1;
            var recipe = tape.Recipe(place);
            for (var slot = 0; slot < recipe.Length; slot++)
                recipes[shape * recipe.Length + slot].All = recipe[slot].All;
        }

        return shape * vectors;
    }

    private void Grow()
    {
        Array.Resize(ref terms, 2 * terms.Length);
        Array.Resize(ref places, terms.Length);
        Array.Resize(ref points, terms.Length);
        recipes = recipes.Doubled();
        rows = rows.Doubled();
    }

    private readonly struct Term(double weight, int trial, int test)
    {
        public readonly double Weight = weight;
        public readonly int Trial = trial,
            Test = test;
    }
}
