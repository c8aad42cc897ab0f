using System.Numerics;

namespace FemCore;

/// <summary>
/// A small dense matrix that multiplies a column of <see cref="Lanes"/>, and so a column for each cell of a batch. It is
/// the one kernel of both interpolation and integration.
/// </summary>
internal sealed class LaneMatrix
{
    // Eight sums keep two multipliers busy, although each takes four cycles for a result.
    private const int Half = 4;
    public const int Block = 2 * Half;

    // By blocks of rows, and in each column after column.
    private readonly double[] packed;
    private readonly int columns;

    public LaneMatrix(int rows, int columns, Func<int, int, double> entry)
    {
        this.columns = columns;
        Room = RoomFor(rows);
        packed = new double[Room * columns + 1];
        for (var row = 0; row < rows; row++)
        {
            var first = row / Block * Block;
            var height = Math.Min(Block, Room - first);
            for (var column = 0; column < columns; column++)
                packed[first * columns + column * height + row - first] = entry(row, column);
        }
    }

    /// <summary>The number of entries that a product writes. Those past the rows are zero.</summary>
    public int Room { get; }

    public static int RoomFor(int rows) => (rows + Half - 1) / Half * Half;

    /// <summary>Sets the product with a column whose entries lie a stride apart, from the first row of a block on. Nothing is checked.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ref Lanes column, ref Lanes product, nint stride = 1, int firstRow = 0)
    {
        ref var entry = ref packed[firstRow * columns];
        ref var input = ref Unsafe.As<Lanes, Vector<double>>(ref column);
        ref var output = ref Unsafe.As<Lanes, Vector<double>>(ref Unsafe.Add(ref product, firstRow));
        var left = Room - firstRow;
        for (; left >= Block; left -= Block, output = ref Unsafe.Add(ref output, Block))
        {
            Vector<double> a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default,
                g = default,
                h = default;
            for (
                nint index = 0, end = columns * stride;
                index < end;
                index += stride, entry = ref Unsafe.Add(ref entry, Block)
            )
            {
                var factor = Unsafe.Add(ref input, index);
                a = Add(a, ref entry, 0, factor);
                b = Add(b, ref entry, 1, factor);
                c = Add(c, ref entry, 2, factor);
                d = Add(d, ref entry, 3, factor);
                e = Add(e, ref entry, 4, factor);
                f = Add(f, ref entry, 5, factor);
                g = Add(g, ref entry, 6, factor);
                h = Add(h, ref entry, 7, factor);
            }

            Store(ref output, a, b, c, d);
            Store(ref Unsafe.Add(ref output, Half), e, f, g, h);
        }

        if (left == 0)
            return;

        Vector<double> p = default,
            q = default,
            r = default,
            s = default;
        for (
            nint index = 0, end = columns * stride;
            index < end;
            index += stride, entry = ref Unsafe.Add(ref entry, Half)
        )
        {
            var factor = Unsafe.Add(ref input, index);
            p = Add(p, ref entry, 0, factor);
            q = Add(q, ref entry, 1, factor);
            r = Add(r, ref entry, 2, factor);
            s = Add(s, ref entry, 3, factor);
        }

        Store(ref output, p, q, r, s);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Add(Vector<double> sum, ref double entries, nint row, Vector<double> factor) =>
        Simd.MultiplyAdd(new Vector<double>(Unsafe.Add(ref entries, row)), factor, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(
        ref Vector<double> target,
        Vector<double> a,
        Vector<double> b,
        Vector<double> c,
        Vector<double> d
    )
    {
        target = a;
        Unsafe.Add(ref target, 1) = b;
        Unsafe.Add(ref target, 2) = c;
        Unsafe.Add(ref target, 3) = d;
    }
}
