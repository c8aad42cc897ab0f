using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// The storage behind shapes. A shape is not a list of values but a row of this tape, which notes how it was made from
/// two earlier rows. The first rows are the derivatives of each slot, which is one component on one side. So a form
/// costs the same at any degree, and its arithmetic is done later: on the basis for a matrix, and on a field at four
/// points at once for a residual. Each of those points writes to its own lane.
/// </summary>
internal sealed partial class ShapeTape
{
    /// <summary>The row whose value is 1, which is the trial function of a load. Row 0 is zero.</summary>
    public const int One = 1;

    private const int FirstDerivative = 2;
    private const int SpareRows = 16;

    private readonly int derivatives;
    private AlignedArray<TapeRow> rows;
    private int top;
    private int lane;

    // Where the present point writes next, in bytes. Finding it from the row would delay every store.
    private nint cursor;

    public ShapeTape(int sides, int components, bool hasThirds)
    {
        Sides = sides;
        Components = components;
        HasThirds = hasThirds;
        derivatives = Jet.Derivatives + (hasThirds ? ThirdDerivative.Count : 0);
        top = FirstMade;
        FirstOfPoint = top;

        // A facet also has the jump and the average of each derivative.
        rows = new AlignedArray<TapeRow>(sides * top + SpareRows);
        cursor = rows.BytesTo(top);
        rows[One].Value = Vector256<double>.One;
    }

    public int Sides { get; }

    public int Components { get; }

    public int Slots => Sides * Components;

    /// <summary>Forms without third derivatives pay nothing for them.</summary>
    public bool HasThirds { get; }

    /// <summary>
    /// Whether a form has asked for third derivatives in vain, so that its assembly must start again.
    /// </summary>
    public bool LacksThirds { get; set; }

    /// <summary>The normal at the present point of a facet, or null in a cell.</summary>
    public Vector2D? Normal { get; set; }

    /// <summary>The first row that is made from others.</summary>
    public int FirstMade => FirstRowOf(Slots);

    /// <summary>The first row that is written anew at each point.</summary>
    public int FirstOfPoint { get; private set; }

    public ref TapeRow this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref rows[row];
    }

    /// <summary>The row of a slot's value, which those of its derivatives follow.</summary>
    public int FirstRowOf(int slot) => FirstDerivative + slot * derivatives;

    /// <summary>
    /// The first of the rows for the value and each derivative of one component, with a weight for each side.
    /// </summary>
    public int AddDerivatives(int component, double here, double there)
    {
        var rowHere = FirstRowOf(component);
        var rowThere = FirstRowOf(Components + component);
        if (here == 1 && (there == 0 || Sides == 1))
            return rowHere;
        if (here == 0 && there == 1 && Sides == 2)
            return rowThere;
        var first = top;
        for (var derivative = 0; derivative < derivatives; derivative++)
        {
            var made = Combine(here, rowHere + derivative, there, Sides == 1 ? 0 : rowThere + derivative);
            rows[made].FirstFactor = Vector256.Create(here);
            rows[made].SecondFactor = Vector256.Create(there);
            rows[made].Keys = Vector256.Create(rows[made].Keys[0]);
        }

        FirstOfPoint = top;
        return first;
    }

    /// <summary>Forgets the shapes of the last point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginPoint(int point)
    {
        top = FirstOfPoint;
        expanded = FirstOfPoint;
        lane = (int)((uint)point % JetLanes.Count);
        cursor = rows.BytesTo(top) + lane * sizeof(double);
    }

    /// <summary>The row of a · first + b · second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Combine(double a, int first, double b, int second)
    {
        var row = top;
        ref var written = ref Append(TapeKey.Of(RowKind.Combination, first, second), a);
        written.SecondFactorInLane = b;
        return row;
    }

    /// <summary>The row of a · first + b · second + c · third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public int Combine(double a, int first, double b, int second, double c, int third) =>
        Combine(1, Combine(a, first, b, second), c, third);

    /// <summary>Notes coefficient · trial(u) · test(v) for a residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTerm(double coefficient, int trial, int test) =>
        Append(TapeKey.Of(RowKind.Term, trial, test), coefficient);

    /// <summary>Closes the rows of a point, and notes its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndPoint(double weight) => Append(TapeKey.Of(RowKind.End, 0, 0), weight);

    /// <summary>Returns the new row, shifted so that the present lane is its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref TapeRow Append(long key, double firstFactor)
    {
        if (top++ == rows.Length)
            Grow();
        ref var shifted = ref rows.AtBytes(cursor);
        cursor += Unsafe.SizeOf<TapeRow>();
        shifted.KeyInLane = key;
        shifted.FirstFactorInLane = firstFactor;
        return ref shifted;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref TapeRow InLane(int row) => ref Unsafe.AddByteOffset(ref rows[row], (nuint)(uint)lane * sizeof(double));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow()
    {
        cursor -= rows.BytesTo(0);
        rows = rows.Doubled();
        cursor += rows.BytesTo(0);
    }
}
