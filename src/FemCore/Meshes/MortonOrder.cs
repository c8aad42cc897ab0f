namespace FemCore;

/// <summary>Sorts points along a space-filling curve, so that a run of them is a compact patch.</summary>
internal static class MortonOrder
{
    public static int[] Sort(int count, Func<int, Vector2D> position)
    {
        var points = new Vector2D[count];
        var keys = new ulong[count];
        var order = new int[count];
        for (var index = 0; index < count; index++)
            points[index] = position(index);
        var box = Box.Around(points);
        var scale = int.MaxValue / Math.Max(Math.Max(box.Size.X, box.Size.Y), 1e-290);
        for (var index = 0; index < count; index++)
        {
            var offset = scale * (points[index] - box.Lower);
            keys[index] = Interleave((uint)offset.X, (uint)offset.Y);
            order[index] = index;
        }

        Array.Sort(keys, order);
        return order;
    }

    public static ulong Interleave(uint even, uint odd) => Spread(even) | Spread(odd) << 1;

    /// <summary>Puts a zero between every two bits.</summary>
    private static ulong Spread(ulong bits)
    {
        bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
        bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
        bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
        bits = (bits | bits << 2) & 0x3333333333333333;
        return (bits | bits << 1) & 0x5555555555555555;
    }
}
