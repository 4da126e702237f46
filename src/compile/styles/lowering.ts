/** Keeps the minifier from changing what CSS means. */
import type { Plugin, UserConfig } from 'vite'

/**
 * Lightning CSS's flags for the features whose fallback rests on the rest of the page: `light-dark()` on a
 * `color-scheme` that it has seen, `:dir()` and logical properties on `lang`, a percentage on the font that
 * inherits it, and `:not()` and `:is()` on specificity.
 */
export const KEPT_FEATURES = {
  LightDark: 1 << 20,
  DirSelector: 1 << 2,
  LogicalProperties: 1 << 19,
  TextDecorationThicknessPercent: 1 << 5,
  NotSelectorList: 1 << 1,
  IsSelector: 1 << 4,
}

/** Nothing, if the user has set a target. */
export function withoutLowering({ build }: UserConfig = {}): NonNullable<UserConfig['css']> {
  const exclude = Object.values(KEPT_FEATURES).reduce((all, flag) => all | flag)
  return (build?.cssTarget ?? build?.target) === undefined ? { lightningcss: { exclude } } : {}
}

const PREFIX = /^-(?:webkit|moz|ms|o)-/

/** Where a prefixed declaration follows its standard twin, Lightning CSS drops the standard one. So they change places. */
export const standardLast = (): Plugin => ({
  name: 'competent:standard-last',
  transform: {
    filter: {
      id: /\.(?:css|less|s[ac]ss|styl(?:us)?|p(?:ost)?css)(?:\?(?!.*\b(?:raw|url)\b).*)?$/,
      code: /-(?:webkit|moz|ms|o)-/,
    },
    async handler(css) {
      const { default: postcss } = await import('postcss')
      try {
        const root = postcss.parse(css, { map: false })
        root.walkDecls(PREFIX, (late) => {
          const { prop, value, important, parent } = late
          const standard = prop.replace(PREFIX, '')
          const before = parent?.nodes.slice(0, parent.index(late)).filter((node) => node.type === 'decl')
          const twin = before?.findLast(
            (each) =>
              each.prop.replace(PREFIX, '') === standard && (each.prop === standard || each.value !== value),
          )
          if (twin?.prop !== standard || twin.value !== value || twin.important !== important) return
          twin.prop = prop
          late.prop = standard
        })
        return { code: `${root}`, map: null }
      } catch {
        // A later step reports the error, with its place.
        return null
      }
    },
  },
})
