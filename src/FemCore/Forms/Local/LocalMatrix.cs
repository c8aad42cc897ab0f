using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Builds the matrix of one cell or facet. Each term is the outer product of two rows of shape function values; they are
/// collected over all quadrature points and multiplied out in one pass, in registers.
/// </summary>
internal sealed unsafe class LocalMatrix
{
    private const int Lanes = 4;

    private readonly Walker walker;
    private readonly ShapeArena arena;
    private readonly FunctionSpace space;
    private readonly Stencil stencil;
    private readonly int vectors;

    // For each slot and side of its cell, the reference derivatives at each point, spread over the stencil's rows.
    private readonly Vector256<double>[]?[] tables;
    private Vector256<double>[] rows;
    private int[] recipes = new int[64];
    private Term[] terms = new Term[64];
    private int rowCount, termCount, firstRowOfPoint, point;

    public LocalMatrix(Walker walker, FunctionSpace space, Stencil stencil)
    {
        (this.walker, arena, this.space, this.stencil) = (walker, walker.Arena, space, stencil);
        vectors = (stencil.Size + Lanes - 1) / Lanes;
        (tables, rows, Entries) = (new Vector256<double>[3 * arena.Slots][], new Vector256<double>[recipes.Length * vectors], new double[Stride * Stride]);
    }

    /// <summary>By test function, then trial function.</summary>
    public double[] Entries { get; }

    public int Stride => vectors * Lanes;

    /// <summary>Whether every term was symmetric by the way in which it was written.</summary>
    public bool IsPlainlySymmetric { get; private set; }

    public void Begin() => (rowCount, termCount, IsPlainlySymmetric) = (0, 0, true);

    public void Select(int index) => (point, firstRowOfPoint) = (index, rowCount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double coefficient, int trial, int test, bool mirrored)
    {
        if (termCount + 2 > terms.Length)
            Array.Resize(ref terms, 2 * terms.Length);
        var (trialRow, testRow, weight) = (RowOf(trial), RowOf(test), coefficient * walker.Weights[point]);
        terms[termCount++] = new(weight, trialRow, testRow);
        if (mirrored)
            terms[termCount++] = new(weight, testRow, trialRow);
        IsPlainlySymmetric &= mirrored || trial == test;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(bool lowerTriangleOnly)
    {
        fixed (Vector256<double>* values = rows)
        fixed (Term* first = terms)
        fixed (double* entries = Entries)
        {
            var end = first + termCount;
            for (nint i = 0, count = vectors; i < count; i++)
            {
                for (nint j = 0; j < (lowerTriangleOnly ? i + 1 : count); j++)
                {
                    Vector256<double> a = default, b = default, c = default, d = default;
                    for (var term = first; term < end; term++)
                    {
                        var trial = term->Weight * values[term->Trial + j];
                        var test = (double*)(values + term->Test + i);
                        a = Simd.MultiplyAdd(Vector256.Create(test[0]), trial, a);
                        b = Simd.MultiplyAdd(Vector256.Create(test[1]), trial, b);
                        c = Simd.MultiplyAdd(Vector256.Create(test[2]), trial, c);
                        d = Simd.MultiplyAdd(Vector256.Create(test[3]), trial, d);
                    }

                    var block = (Vector256<double>*)entries + Lanes * i * count + j;
                    block[0] = a;
                    block[count] = b;
                    block[2 * count] = c;
                    block[3 * count] = d;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddThree(Vector256<double>* row, ref bool isEmpty, Vector256<double>* table, nint count, double first, double second, double third)
    {
        var (a, b, c) = (Vector256.Create(first), Vector256.Create(second), Vector256.Create(third));
        for (nint index = 0; index < count; index++)
        {
            var sum = Simd.MultiplyAdd(a, table[index], Simd.MultiplyAdd(b, table[count + index], c * table[2 * count + index]));
            row[index] = isEmpty ? sum : row[index] + sum;
        }

        isEmpty = false;
    }

    /// <summary>Where the values of a shape start among the rows. A shape that is used twice at a point is evaluated once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int recipe)
    {
        for (var known = firstRowOfPoint; known < rowCount; known++)
        {
            if (recipes[known] == recipe)
                return known * vectors;
        }

        return Evaluate(recipe);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Evaluate(int recipe)
    {
        if (rowCount == recipes.Length)
        {
            Array.Resize(ref recipes, 2 * recipes.Length);
            Array.Resize(ref rows, 2 * rows.Length);
        }

        fixed (Vector256<double>* row = &rows[rowCount * vectors])
        {
            var (isEmpty, count) = (true, (nint)vectors);
            for (var slot = 0; slot < arena.Slots; slot++)
            {
                ref var weights = ref arena[recipe + slot];
                var (hasLow, hasHigh, side) = (weights.Low != default, weights.High != default, slot < arena.Components ? 0 : 1);
                if (!hasLow && !hasHigh)
                    continue;
                var sampler = walker.Samplers[side];
                ref readonly var frame = ref sampler.Frame(point);
                var table = tables[3 * slot + walker.LocalSides[side]] ??= Tabulate(side, slot % arena.Components);
                fixed (Vector256<double>* basis = &table[point * Jet.Derivatives * vectors])
                {
                    if (hasLow || sampler.IsCurved)
                    {
                        var (xi, eta) = frame.GradientWeights(weights, sampler.IsCurved);
                        AddThree(row, ref isEmpty, basis, count, weights.Value, xi, eta);
                    }

                    if (hasHigh)
                    {
                        var (xiXi, xiEta, etaEta) = frame.HessianWeights(weights);
                        AddThree(row, ref isEmpty, basis + 3 * count, count, xiXi, xiEta, etaEta);
                    }
                }
            }

            if (isEmpty)
                new Span<Vector256<double>>(row, vectors).Clear();
        }

        recipes[rowCount] = recipe;
        return rowCount++ * vectors;
    }

    private Vector256<double>[] Tabulate(int side, int component)
    {
        var (points, element) = (walker.Samplers[side].Points, space.Components[component].Element);
        var places = stencil.Rows(side, walker.LocalSides[side]).AsSpan(space.Components.Take(component).Sum(earlier => earlier.DofsPerCell));
        var table = new Vector256<double>[points.Count * Jet.Derivatives * vectors];
        var values = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector256<double>, double>(table.AsSpan());
        for (var at = 0; at < points.Count; at++)
        {
            for (var node = 0; node < element.Count; node++)
            {
                var jet = points.Table(element)[node, at];
                ReadOnlySpan<double> derivatives = [jet.Value, jet.X, jet.Y, jet.XX, jet.XY, jet.YY];
                for (var derivative = 0; derivative < derivatives.Length; derivative++)
                    values[(at * Jet.Derivatives + derivative) * Stride + places[node]] = derivatives[derivative];
            }
        }

        return table;
    }

    private readonly record struct Term(double Weight, int Trial, int Test);
}
