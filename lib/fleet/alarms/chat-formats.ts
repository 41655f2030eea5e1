// How each chat service takes a message, such that its text is shown as it is and mentions nobody.
import type { WebhookFormat } from '#lib/api/room-views';

export interface Notice {
  /** One line for people. */
  text: string;
  urgency: 'critical' | 'warning' | 'news';
  /** The same for programs. */
  details: object;
}

export interface Post {
  url: string;
  type: string;
  body: string;
}

const HOSTS: [RegExp, WebhookFormat][] = [
  [/^hooks\.slack(-gov)?\.com$/, 'slack'],
  [/(^|\.)discord(app)?\.com$/, 'discord'],
  [/\.(logic\.azure\.com|api\.powerplatform\.com|webhook\.office\.com)$/, 'teams'],
  [/^ntfy\./, 'ntfy'],
];

export function formatFor(url: string): WebhookFormat {
  const { hostname, pathname } = new URL(url);
  const format = HOSTS.find(([pattern]) => pattern.test(hostname))?.[1] ?? 'json';
  // Discord takes Slack's form at this address.
  return format === 'discord' && pathname.endsWith('/slack') ? 'json' : format;
}

/** Characters. Escaped, they fit Discord's 2,000, and as UTF-8 ntfy's 4,096 bytes. */
const LONGEST = 900;
const SUPPRESS_EMBEDS = 4;

function shortened(text: string): string {
  const characters = Array.from(text);
  return characters.length > LONGEST ? `${characters.slice(0, LONGEST).join('')}…` : text;
}

/** Slack would take <…> for a link or a mention. */
function slackText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function json(url: string, body: object): Post {
  return { url, type: 'application/json', body: JSON.stringify(body) };
}

/** Whatever the address already says is left as it is. */
function withQuery(url: string, values: Record<string, string>): string {
  const address = new URL(url);
  const added = Object.entries(values).filter(([key]) => !address.searchParams.has(key));
  address.search = [address.search, new URLSearchParams(added).toString()].filter(Boolean).join('&');
  return address.href;
}

export const CHAT_FORMATS: Record<WebhookFormat, (url: string, notice: Notice) => Post> = {
  json: (url, { text, details }) => json(url, { ...details, text: slackText(text) }),

  slack: (url, { text }) =>
    json(url, { text: slackText(shortened(text)), mrkdwn: false, unfurl_links: false, unfurl_media: false }),

  // Without `wait`, a message that Discord fails to save is answered as one that it has saved.
  discord: (url, { text }) =>
    json(withQuery(url, { wait: 'true' }), {
      content: shortened(text)
        .replace(/\s+/g, ' ')
        .replace(/[\\*_~`|<>[\]@#]/g, '\\$&'),
      allowed_mentions: { parse: [] },
      flags: SUPPRESS_EMBEDS,
    }),

  // A workflow posts the cards among `attachments`. A TextRun, unlike a TextBlock, reads no Markdown.
  teams(url, { text, details }) {
    const content = {
      type: 'AdaptiveCard',
      version: '1.2',
      body: [{ type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: shortened(text) }] }],
    };
    const attachments = [
      { contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content },
    ];
    return json(url, { ...details, text: slackText(text), type: 'message', attachments });
  },

  ntfy: (url, { text, urgency }) => ({
    url: withQuery(url, {
      title: 'Halocline',
      priority: { critical: '5', warning: '4', news: '3' }[urgency],
    }),
    type: 'text/plain; charset=utf-8',
    body: shortened(text),
  }),
};
